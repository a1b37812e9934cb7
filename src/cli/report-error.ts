import { formatLocation, hasErrorCode, TspackError } from "../system/errors.ts";
import { makeFolder } from "../system/make-folder.ts";
import type { Terminal } from "./terminal.ts";

const SYSTEM_HINTS: Readonly<Record<string, string>> = {
  EACCES: "Check the permissions, or set TSPACK_HOME to a folder that you can write.",
  EPERM: "Check who owns the file.",
  EROFS: "That disk is read-only. Point TSPACK_HOME or config:install_tree:root at another.",
  ENOSPC: "Free some space, then run the command again.",
  EDQUOT: "Free some of your quota, then run the command again.",
};

/** A refusal by the operating system is about the machine, not a bug. */
export function fromSystemError(error: unknown): TspackError | undefined {
  if (!(error instanceof Error) || !("syscall" in error)) return undefined;
  const { code = "SYSTEM", message, syscall, path } = error as NodeJS.ErrnoException;
  if (syscall === "mkdir" && code === "ENOENT" && path) {
    // Node's recursive mkdir hides a read-only or full disk behind ENOENT.
    try {
      makeFolder(path);
    } catch (cause) {
      if (!hasErrorCode(cause, "ENOENT")) return fromSystemError(cause);
    }
  }
  const [, reason, rest] = /^\w+: ([^,]+), (.*)$/s.exec(message) ?? [];
  const text = reason === undefined ? message : `Cannot ${rest}: ${reason}.`;
  return new TspackError(code, text, { hint: SYSTEM_HINTS[code] });
}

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
