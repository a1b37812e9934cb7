import type { JunitChoice } from "../../operations/install/junit.ts";
import { usageError } from "../../system/errors.ts";
import type { OptionDefinitions, OptionValues } from "../parser/command.ts";

const cdash = { type: "string", help: "For CDash", unsupported: "warn" } as const;

export const reportOptions = {
  "log-format": { type: "string", choices: ["junit", "cdash"], help: "Write a report for CI" },
  "log-file": { type: "string", value: "FILE", help: "Where the report goes" },
  "help-cdash": { ...cdash, type: "boolean", unsupported: "refuse" },
  "cdash-upload-url": cdash,
  "cdash-build": cdash,
  "cdash-site": cdash,
  "cdash-track": cdash,
  "cdash-buildstamp": cdash,
} as const satisfies OptionDefinitions;

/** Undefined if no report was asked for. */
export function junitChoice({
  logFormat,
  logFile,
}: OptionValues<typeof reportOptions>): JunitChoice | undefined {
  if (logFormat === "cdash") throw usageError("tspack does not write CDash reports.", "Use junit.");
  return logFormat === undefined && logFile === undefined ? undefined : { file: logFile };
}
