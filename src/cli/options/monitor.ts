import type { OptionDefinitions } from "../parser/command.ts";

export const addressOptions = {
  "monitor-host": { type: "string", value: "URL", help: "The monitor, if not this machine's" },
  "monitor-prefix": { type: "string", value: "PATH", help: "Where its API is below that URL" },
} as const satisfies OptionDefinitions;

export const monitorOptions = {
  monitor: { type: "boolean", help: "Report to a monitor; each --monitor-* option implies this" },
  ...addressOptions,
  "monitor-tags": { type: "list", value: "TAGS", help: "Labels for the builds, joined by commas" },
  "monitor-keep-going": { type: "boolean", help: "Do not fail if the monitor cannot be reached" },
  "monitor-save-local": { type: "boolean", help: "Save the reports for `monitor upload` instead" },
} as const satisfies OptionDefinitions;

export const databaseOption = {
  database: { type: "string", value: "FILE", help: "In place of ~/.spack/monitor/monitor.db" },
} as const;
