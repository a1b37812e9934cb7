import {
  closeSync,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";

export interface AtomicWriteOptions {
  /** Whether the file must survive a power cut. Caches need not. True unless given. */
  readonly durable?: boolean;
  /** Permission bits. By default those of the file replaced, or else what the umask allows. */
  readonly mode?: number;
}

/** A hidden sibling of `path` that no other process, on any host, will choose. */
export function temporarySibling(path: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  return join(dirname(path), `.${basename(path).slice(0, 200)}.${unique}.tmp`);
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
  if (!existing) mkdirSync(dirname(target), { recursive: true });
  const temporary = temporarySibling(target);
  try {
    const descriptor = openSync(temporary, "wx");
    try {
      const permissions = mode ?? existing?.mode;
      if (permissions !== undefined) fchmodSync(descriptor, permissions & 0o7777);
      writeFileSync(descriptor, contents);
      if (durable) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
  if (durable) syncPath(dirname(target));
}
