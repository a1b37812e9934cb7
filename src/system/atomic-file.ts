import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { hasErrorCode } from "./errors.ts";
import { makeFolder } from "./make-folder.ts";
import { pausePoint } from "./pause-point.ts";

export interface AtomicWriteOptions {
  /** Whether the file must survive a power cut. Caches need not. True unless given. */
  readonly durable?: boolean;
  /** Permission bits. By default those of the file replaced, or else what the umask allows. */
  readonly mode?: number;
}

const temporaryStart = (path: string): string => `.${basename(path).slice(0, 200)}.`;

/** A hidden sibling of `path` that no other process, on any host, will choose. */
export function temporarySibling(path: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  return join(dirname(path), `${temporaryStart(path)}${unique}.tmp`);
}

/** Removes the copies that killed writers of `path` left. A writer that is alive starts again. */
export function removeUnfinishedWrites(path: string): void {
  const start = temporaryStart(path);
  try {
    for (const name of readdirSync(dirname(path))) {
      if (name.startsWith(start) && /^\d+-[a-z\d]*\.tmp$/.test(name.slice(start.length)))
        rmSync(join(dirname(path), name), { force: true });
    }
  } catch {
    // They are only litter, and may be another user's.
  }
}

/** Flushes a file, or a directory's entries, to the disk. */
export function syncPath(path: string): void {
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Returns false if the copy was cleared away before it could be put in place. */
function replaceWithCopy(
  target: string,
  contents: string | Uint8Array,
  { durable, mode }: AtomicWriteOptions,
): boolean {
  const temporary = temporarySibling(target);
  const descriptor = openSync(temporary, "wx");
  try {
    try {
      if (mode !== undefined) fchmodSync(descriptor, mode & 0o7777);
      writeFileSync(descriptor, contents);
      if (durable) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (durable) pausePoint(`file:before-replace:${basename(target)}`);
    renameSync(temporary, target);
    return true;
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ESTALE")) return false;
    rmSync(temporary, { force: true });
    // Node names no file when a write to a descriptor fails.
    if (error instanceof Error && !("path" in error)) error.message += ` '${target}'`;
    throw error;
  }
}

/**
 * Replaces a file so that readers see the old contents or the new, never a part. Creates missing
 * folders, and writes through a symbolic link, as people keep config files in other places.
 */
export function writeFileAtomic(
  path: string,
  contents: string | Uint8Array,
  { durable = true, mode }: AtomicWriteOptions = {},
): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  const target = existing ? realpathSync(path) : path;
  if (!existing) makeFolder(dirname(target));
  if (durable) removeUnfinishedWrites(target);
  while (!replaceWithCopy(target, contents, { durable, mode: mode ?? existing?.mode })) continue;
  if (!durable) return;
  syncPath(dirname(target));
  pausePoint(`file:replaced:${basename(target)}`);
}
