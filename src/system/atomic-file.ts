import { closeSync, fchmodSync, fchownSync, fsyncSync, type Stats } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import {
  lstatSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  readlinkSync,
  realpathSync,
  readdirSync,
} from "./any-name-fs.ts";
import { hasErrorCode } from "./errors.ts";
import { makeFolder } from "./make-folder.ts";
import { pausePoint } from "./pause-point.ts";
import { writeToDescriptor } from "./write-descriptor.ts";

/** A function gives the contents in pieces, and may reuse a piece's memory for the next. */
export type Contents = string | Uint8Array | (() => Iterable<Uint8Array>);

export function joinPieces(pieces: Iterable<Uint8Array>): Buffer {
  return Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece)));
}

const whole = (contents: Contents): string | Uint8Array =>
  typeof contents === "function" ? joinPieces(contents()) : contents;

export interface AtomicWriteOptions {
  /** Whether the file must survive a power cut. Caches need not. True unless given. */
  readonly durable?: boolean;
  /** Permission bits. By default those of the file replaced, with its owner, or what the umask allows. */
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

/** Flushes a folder's entries to the disk. */
export function syncFolder(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    fsyncSync(descriptor);
  } catch (error) {
    // A drop box cannot be opened, and some network and FUSE file systems sync no folders.
    if (!hasErrorCode(error, "EACCES", "EINVAL", "ENOTSUP")) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Or else an edit under sudo, or by a colleague, would take a file from its owner or its group. */
function keepOwner(descriptor: number, { uid, gid }: Stats): void {
  try {
    fchownSync(descriptor, process.geteuid?.() === 0 ? uid : -1, gid);
  } catch {
    // The writer is not in that group, or the file system has no owners.
  }
}

/** Returns false if the copy was cleared away before it could be put in place. */
function replaceWithCopy(
  target: string,
  contents: Contents,
  { durable, mode: given }: AtomicWriteOptions,
  replaced: Stats | undefined,
): boolean {
  const temporary = temporarySibling(target);
  const mode = given ?? replaced?.mode;
  // Whoever could open a private file's copy for a moment could read it later.
  const descriptor = openSync(temporary, "wx", mode === undefined ? 0o666 : 0o600);
  try {
    try {
      if (replaced && given === undefined) keepOwner(descriptor, replaced);
      if (mode !== undefined) fchmodSync(descriptor, mode & 0o7777);
      const pieces = typeof contents === "function" ? contents() : [contents];
      for (const piece of pieces) writeFileSync(descriptor, piece);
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
    throw error;
  }
}

/** The end of a chain of links, which need not exist. For the likes of /dev/stdout, a descriptor. */
function destinationOf(path: string): string | number {
  const descriptor = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (descriptor) return Number(descriptor);
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return destinationOf(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

function write(path: string, contents: Contents, options: AtomicWriteOptions): void {
  // This also refuses a circle of links.
  const existing = statSync(path, { throwIfNoEntry: false });
  const target = destinationOf(path);
  // Opened anew, a socket would be refused and a file that the shell appends to would be emptied.
  if (typeof target === "number") return writeToDescriptor(target, whole(contents));
  if (existing && !existing.isFile()) return writeFileSync(path, whole(contents));
  if (!existing) makeFolder(dirname(path));
  if (options.durable) removeUnfinishedWrites(target);
  while (!replaceWithCopy(target, contents, options, existing)) continue;
  if (!options.durable) return;
  syncFolder(dirname(target));
  pausePoint(`file:replaced:${basename(target)}`);
}

/**
 * Replaces a file so that readers see the old contents or the new, never a part. Creates missing
 * folders, and writes through a symbolic link, as people keep config files in other places. A
 * device, a pipe or an open descriptor such as /dev/stdout is written to, never replaced.
 */
export function writeFileAtomic(
  path: string,
  contents: Contents,
  { durable = true, mode }: AtomicWriteOptions = {},
): void {
  try {
    write(path, contents, { durable, mode });
  } catch (error) {
    // Node names no file when a write to a descriptor fails.
    if (error instanceof Error && !("path" in error)) error.message += ` '${path}'`;
    throw error;
  }
}
