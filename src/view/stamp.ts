import { lstatSync, readlinkSync } from "../system/any-name-fs.ts";
import { hasErrorCode } from "../system/errors.ts";

export const linkStampOf = (path: string): string => `-> ${readlinkSync(path)}`;

/** Tells later whether a file or link is still the one that was made. Nothing if there is none. */
export function stampOf(path: string): string | undefined {
  try {
    const status = lstatSync(path);
    return status.isSymbolicLink() ? linkStampOf(path) : `${status.size} ${status.mtimeMs}`;
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}
