import { join } from "node:path";
import { formatLocation, messageOf, TspackError } from "../../system/errors.ts";
import { fromSystemError } from "../../system/from-system-error.ts";
import { packageRoot } from "../../system/package-root.ts";
import type { Terminal } from "./terminal.ts";

/** Shows an error, and returns the exit status that goes with it. */
export function reportError(error: unknown, terminal: Terminal, showStack = false): number {
  const known = error instanceof TspackError ? error : fromSystemError(error);
  const label = terminal.paintMessage("red", `${terminal.arrow} Error:`);
  const stack = error instanceof Error ? error.stack : String(error);
  if (terminal.isForJson && !terminal.hasOutput) {
    const { code, message, hint, source } = known ?? new TspackError("BUG", messageOf(error));
    terminal.printJson({ error: { code, message, hint, source } });
  }
  if (!known) {
    const advice = `Please send its maintainers the command, the lines below and what \`tspack debug report\` prints. ${join(packageRoot, "CONTRIBUTING.md")} says more.`;
    terminal.writeMessage(`${label} This is a bug in tspack.\n${advice}\n${stack}\n`);
    return 1;
  }
  const place = known.source ? `${formatLocation(known.source)}: ` : "";
  terminal.writeMessage(`${label} ${place}${known.message}\n`);
  if (known.hint) terminal.writeMessage(`${known.hint}\n`);
  if (showStack) terminal.writeMessage(`${stack}\n`);
  return known.exitCode;
}
