import { hasErrorCode, TspackError } from "./errors.ts";
import { makeFolder } from "./make-folder.ts";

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
