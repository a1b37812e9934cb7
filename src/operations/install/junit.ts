import { resolve } from "node:path";
import { sessionRedactor } from "../../build/secret-variables.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { junitXml, type JunitSuite } from "../../install/junit-report.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";

export interface JunitChoice {
  /** Without it, the report goes below `$user_cache_path/reports/junit`. */
  readonly file?: string;
}

export function writeJunitReport(
  context: Context,
  { file }: JunitChoice,
  suites: readonly JunitSuite[],
): void {
  const fallback = `$user_cache_path/reports/junit/${suites[0]?.name ?? "empty"}.xml`;
  const path = file
    ? resolve(context.workingDirectory, file)
    : configOf(context).expandPath(fallback);
  const redact = sessionRedactor(configOf(context), context.variables);
  writeFileAtomic(path, junitXml(suites, redact), { durable: false });
  if (!file) context.reporter.note(`The report is in ${path}`);
}
