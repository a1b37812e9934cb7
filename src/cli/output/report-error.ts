import { formatLocation, TspackError } from "../../system/errors.ts";
import { fromSystemError } from "../../system/from-system-error.ts";
import type { Terminal } from "./terminal.ts";

/** Shows an error, and returns the exit status that goes with it. */
export function reportError(error: unknown, terminal: Terminal, showStack = false): number {
  const known = error instanceof TspackError ? error : fromSystemError(error);
  const label = terminal.paintMessage("red", `${terminal.arrow} Error:`);
  const stack = error instanceof Error ? error.stack : String(error);
  if (!known) {
    terminal.writeMessage(`${label} This is a bug in tspack. Please report it.\n${stack}\n`);
    return 1;
  }
  const place = known.source ? `${formatLocation(known.source)}: ` : "";
  terminal.writeMessage(`${label} ${place}${known.message}\n`);
  if (known.hint) terminal.writeMessage(`${known.hint}\n`);
  if (showStack) terminal.writeMessage(`${stack}\n`);
  return known.exitCode;
}
