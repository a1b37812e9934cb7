import { resolve } from "node:path";
import type { JunitSuite } from "../install/junit-report.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { usageError } from "../system/errors.ts";
import type { OptionDefinitions, OptionValues } from "./command.ts";
import type { Context } from "./context.ts";
import { configOf } from "./parts/config.ts";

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

export type WriteReport = (suites: readonly JunitSuite[]) => Promise<void>;

/** Gives the function that writes the report, if one was asked for. */
export function reportWriter(
  context: Context,
  options: OptionValues<typeof reportOptions>,
): WriteReport | undefined {
  const { "log-format": format, "log-file": file } = options;
  if (format === "cdash") throw usageError("tspack does not write CDash reports.", "Use junit.");
  if (format === undefined && file === undefined) return undefined;
  return async (suites) => {
    const { junitXml } = await import("../install/junit-report.ts");
    const fallback = `$user_cache_path/reports/junit/${suites[0]?.name ?? "empty"}.xml`;
    const path = file
      ? resolve(context.workingDirectory, file)
      : configOf(context).expandPath(fallback);
    writeFileAtomic(path, junitXml(suites), { durable: false });
    if (!file) context.terminal.note(`The report is in ${path}`);
  };
}
