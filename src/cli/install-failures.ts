import { readLogTail } from "../build/build-log.ts";
import { excerptOfFile } from "../build/log-excerpt.ts";
import type { TaskResult } from "../install/executor.ts";
import { formatLocation, messageOf, TspackError } from "../system/errors.ts";
import type { Context } from "./context.ts";
import { fromSystemError } from "./report-error.ts";
import type { Terminal } from "./terminal.ts";

export const LONGEST_LOG_SHOWN = 64 << 20;

/** Shows the lines of a log that explain a failure, and where the rest is. */
export function showLogExcerpt(terminal: Terminal, logPath: string): void {
  const paint = terminal.paintMessage;
  const lines = excerptOfFile(logPath);
  if (lines.length > 0) terminal.writeMessage("From the log:\n");
  lines.forEach(({ number, text, isError }, index) => {
    if (index > 0 && lines[index - 1].number !== number - 1) terminal.writeMessage("     ...\n");
    const line = `${isError ? ">" : " "} ${String(number).padStart(6)}  ${text}`;
    terminal.writeMessage(`${isError ? paint("red", line) : line}\n`);
  });
  terminal.writeMessage(`The whole log is in ${logPath}\n`);
}

/** Explains each failed task. */
export function showFailures(
  { terminal, options }: Context,
  results: readonly TaskResult[],
  wholeLog: boolean,
): void {
  for (const { task, status, error, logPath } of results) {
    if (status !== "failed") continue;
    const known = error instanceof TspackError ? error : fromSystemError(error);
    const place = known?.source ? `${formatLocation(known.source)}: ` : "";
    const label = terminal.paintMessage("red", `${terminal.arrow} Error:`);
    const heading = `${label} ${task.node.name}@${task.node.version}`;
    terminal.writeMessage(`\n${heading}: ${place}${messageOf(known ?? error)}\n`);
    if (logPath && wholeLog) terminal.writeMessage(readLogTail(logPath, LONGEST_LOG_SHOWN));
    else if (logPath) showLogExcerpt(terminal, logPath);
    if (known?.hint) terminal.writeMessage(`${known.hint}\n`);
    const showStack = options.debug || options.backtrace;
    if (showStack && error instanceof Error) terminal.writeMessage(`${error.stack}\n`);
  }
}

/** The error that ends a run in which something failed. */
export function installError(results: readonly TaskResult[]): TspackError | undefined {
  const named = (...statuses: TaskResult["status"][]): string =>
    results
      .filter(({ status }) => statuses.includes(status))
      .map(({ task }) => task.node.name)
      .join(", ");
  const [failed, left] = [named("failed"), named("skipped", "cancelled")];
  if (failed === "") return undefined;
  const message = `Failed to install ${failed}.${left && ` Left out because of that: ${left}.`}`;
  return new TspackError("INSTALL_FAILED", message);
}
