/* A copy of a private file is as private as its original. */
import { createReadStream, createWriteStream } from "node:fs";
import { dirname } from "node:path";
import { chmodSync, lchownSync, mkdirSync, statSync } from "./any-name-fs.ts";

/** Who may read something that is closed to the world. */
export interface Access {
  readonly mode: number;
  readonly gid: number;
}

/** Undefined if everyone may read `path`, or if it is absent. */
export function privateAccessOf(path: string): Access | undefined {
  const status = statSync(path, { throwIfNoEntry: false });
  return status && !(status.mode & 0o004) ? { mode: status.mode, gid: status.gid } : undefined;
}

/** Takes from `path` what `access` does not grant. If it cannot have that group, no group reads it. */
export function restrictAccess(path: string, access: Access): void {
  const { mode, gid } = statSync(path);
  // The group reads and enters whatever the owner does, as the umask has no say in a prefix either.
  let granted = (mode & 0o700) | ((mode >> 3) & access.mode & 0o070);
  try {
    if (gid !== access.gid) lchownSync(path, -1, access.gid);
  } catch {
    granted &= 0o700;
  }
  chmodSync(path, granted);
}

/** At no moment can anyone else open the new file. */
export async function copyPrivateFile(from: string, to: string, access: Access): Promise<void> {
  const { pipeline } = await import("node:stream/promises");
  await pipeline(createReadStream(from), createWriteStream(to, { flags: "wx", mode: 0o600 }));
  restrictAccess(to, access);
}

/** Makes a folder, or closes one that exists, so that only its owner can enter. */
export function makeClosedFolder(path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  mkdirSync(path, { recursive: true, mode: 0o700 });
  const { mode, uid } = statSync(path);
  if (mode & 0o077 && uid === process.geteuid?.()) chmodSync(path, mode & 0o7700);
}
