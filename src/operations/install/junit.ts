import { resolve } from "node:path";
import { configuredPermissions, isPrivate, protectCopy } from "../../build/permissions.ts";
import { sessionRedactor } from "../../build/secret-variables.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { junitXml, type JunitSuite } from "../../install/junit-report.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";

export interface JunitChoice {
  /** Without it, the report goes below `$user_cache_path/reports/junit`. */
  readonly file?: string;
}

export async function writeJunitReport(
  context: Context,
  { file }: JunitChoice,
  suites: readonly JunitSuite[],
): Promise<void> {
  const fallback = `$user_cache_path/reports/junit/${suites[0]?.name ?? "empty"}.xml`;
  const path = file
    ? resolve(context.workingDirectory, file)
    : configOf(context).expandPath(fallback);
  const redact = sessionRedactor(configOf(context), context.variables);
  const closed = suites
    .flatMap(({ cases }) => cases.filter(({ output, message }) => output || message))
    .map(({ className }) => configuredPermissions(configOf(context), className))
    .filter(isPrivate);
  const mode = closed.length > 0 ? 0o600 : undefined;
  writeFileAtomic(path, junitXml(suites, redact), { durable: false, mode });
  // With the logs of two groups' packages, it stays its writer's alone.
  if (new Set(closed.map(({ mode, group }) => `${mode} ${group}`)).size === 1)
    await protectCopy(path, closed[0]);
  if (!file) context.reporter.note(`The report is in ${path}`);
}
