import type { OptionDefinitions } from "../parser/command.ts";

export const concretizerOptions = {
  fresh: { type: "boolean", short: "U", help: "Reuse nothing that is installed" },
  reuse: { type: "boolean", help: "Reuse what is installed where possible" },
  "fresh-roots": { type: "boolean", aliases: ["reuse-deps"], help: "Reuse only dependencies" },
  deprecated: { type: "boolean", help: "Allow deprecated versions" },
  force: { type: "boolean", short: "f", help: "In an environment, solve its concrete roots again" },
} as const satisfies OptionDefinitions;
