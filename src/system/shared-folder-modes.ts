/* In a folder that several users may write, one user's umask must not lock the others out. */
import { chmodSync, mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { hasErrorCode } from "./errors.ts";

const STICKY = 0o1000;

/** The permissions of the group and of others, where they include writing. /tmp shares nothing. */
function sharedBits(mode: number): number {
  if (mode & STICKY || !(mode & 0o022)) return 0;
  return mode & 0o077;
}

/** Makes a folder and those above it. Each is as open as its parent, if that one is shared. */
export function makeSharedFolder(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })) return;
  makeSharedFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if (hasErrorCode(error, "EEXIST")) return;
    throw error;
  }
  const bits = sharedBits(statSync(dirname(path)).mode);
  if (bits) chmodSync(path, (statSync(path).mode & 0o7777) | bits);
}

/** Makes the folder of `path`, and gives the mode for a file in it; nothing if it is not shared. */
export function prepareSharedFile(path: string): number | undefined {
  makeSharedFolder(dirname(path));
  const bits = sharedBits(statSync(dirname(path)).mode);
  return bits ? 0o600 | (bits & 0o066) : undefined;
}
