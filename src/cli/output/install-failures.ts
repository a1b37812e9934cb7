import { readLogTail } from "../../build/build-log.ts";
import { excerptOfFile } from "../../build/log-excerpt.ts";
import type { TaskResult } from "../../install/executor.ts";
import { formatLocation, messageOf, TspackError } from "../../system/errors.ts";
import { fromSystemError } from "../../system/from-system-error.ts";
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
  terminal: Terminal,
  results: readonly TaskResult[],
  { wholeLog, showStack }: { wholeLog?: boolean; showStack: boolean },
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

    if (showStack && error instanceof Error) terminal.writeMessage(`${error.stack}\n`);
  }
}
