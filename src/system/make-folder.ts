import { dirname } from "node:path";
import { existsSync, mkdirSync } from "./any-name-fs.ts";
import { hasErrorCode } from "./errors.ts";

/**
 * Makes a folder and those above it. Node's own call reports a read-only or full disk as ENOENT,
 * and gives up if another process removes an empty parent meanwhile.
 */
export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    if (!hasErrorCode(error, "ENOENT") || dirname(path) === path) throw error;
    makeFolder(dirname(path));
    if (!existsSync(path)) mkdirSync(path);
  }
}
