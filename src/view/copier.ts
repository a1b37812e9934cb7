import { closeSync, constants, readSync, writeSync } from "node:fs";
import { hasElfMagic } from "../elf/elf-file.ts";
import { PathMap } from "../elf/path-map.ts";
import { relocateBinary } from "../elf/relocate-binary.ts";
import { relocateText } from "../elf/relocate-text.ts";
import {
  chmodSync,
  copyFileSync,
  lchownSync,
  openSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "../system/any-name-fs.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { isTooLong, withoutSbang } from "../system/shebang.ts";
import { relianceFinder, type LeftOut } from "./left-out.ts";
import { byteRelocator } from "./relocate.ts";

const CHUNK_BYTES = 1 << 20;
const HEAD_BYTES = 4096;
/** Python corrects the paths in compiled modules as it loads them, and nothing runs metadata. */
const NEEDS_NO_STORE = /\.pyc$|(^|\/)\.spack\//;
const ZIP = "PK\x03\x04";

const PATH_HINT =
  "Give the view a shorter path, install with config:install_tree:padded_length, or make a view of links.";

const needsStore = (name: string, reason: string, hint = PATH_HINT): TspackError =>
  new TspackError("CANNOT_RELOCATE", `A copy of ${name} would need the store: ${reason}.`, {
    hint,
  });

export const reliesOnLeftOut = (name: string, other: string): TspackError =>
  needsStore(
    name,
    `it uses ${other}, which the view leaves out`,
    `Add ${other} to the view, or make a view of links.`,
  );

const noRoom = (name: string): TspackError =>
  needsStore(name, "a string in it has no room for the view's path");

/** A private package's mode means its own group. Whoever cannot give it that keeps the copy closed. */
export function copyAccess(path: string, { mode, gid }: { mode: number; gid?: number }): void {
  try {
    if (gid !== undefined && !(mode & 0o004)) lchownSync(path, -1, gid);
    chmodSync(path, mode & 0o777);
  } catch (error) {
    if (!hasErrorCode(error, "EPERM")) throw error;
    chmodSync(path, mode & 0o700);
  }
}

/** Copies files so that they name the view in place of the prefixes that it holds. */
export class Copier {
  readonly #relocateBytes: (contents: Buffer) => Buffer;
  readonly #paths: PathMap;
  readonly #findReliance: ReturnType<typeof relianceFinder>;
  readonly #chunk = Buffer.allocUnsafe(CHUNK_BYTES);

  constructor(places: ReadonlyMap<string, string>, leftOut: LeftOut) {
    this.#findReliance = relianceFinder(leftOut);
    this.#relocateBytes = byteRelocator(places);
    this.#paths = new PathMap(places);
  }

  /** For a text that is in memory. `name` is its path in the view. */
  relocated(text: Buffer, name: string): Buffer {
    return this.#asScript(this.#relocateBytes(text), name);
  }

  copy(source: string, path: string, name: string): void {
    const status = statSync(source);
    const { atime, mtime } = status;
    copyFileSync(source, path, constants.COPYFILE_EXCL);
    chmodSync(path, 0o600);
    const isNewText = this.#relocate(path, name);
    copyAccess(path, status);
    // Python's compiled modules are valid for as long as their sources keep their times.
    if (!isNewText) utimesSync(path, atime, mtime);
  }

  /** The helper for long interpreter lines lies in the store, so the line must do without it. */
  #asScript(text: Buffer, name: string): Buffer {
    const script = withoutSbang(text);
    if (isTooLong(script)) throw needsStore(name, "its first line is too long for the kernel");
    return script;
  }

  /** Returns whether it changed a text. */
  #relocate(path: string, name: string): boolean {
    const descriptor = openSync(path, "r+");
    try {
      const other = !NEEDS_NO_STORE.test(name) && this.#findReliance(path, descriptor);
      if (other) throw reliesOnLeftOut(name, other);
      const head = Buffer.alloc(HEAD_BYTES);
      readSync(descriptor, head, 0, head.length, 0);
      if (hasElfMagic(head)) {
        relocateBinary(name, descriptor, this.#paths, () => {
          throw noRoom(name);
        });
        return false;
      }
      const [mention] = this.#paths.mentionsIn(descriptor);
      const usesSbang = withoutSbang(head) !== head;
      if (!mention && !usesSbang) return false;
      const isText = !this.#holdsZeros(descriptor);
      if (isText) relocateText(path, descriptor, this.#paths);
      else if (!NEEDS_NO_STORE.test(name)) this.#relocateData(descriptor, head, name);
      if (head.toString("latin1", 0, 2) === "#!" && !NEEDS_NO_STORE.test(name))
        writeFileSync(path, this.#asScript(readFileSync(path), name));
      return isText;
    } finally {
      closeSync(descriptor);
    }
  }

  #holdsZeros(descriptor: number): boolean {
    for (let at = 0; ; at += CHUNK_BYTES) {
      const count = readSync(descriptor, this.#chunk, 0, CHUNK_BYTES, at);
      if (this.#chunk.subarray(0, count).includes(0)) return true;
      if (count < CHUNK_BYTES) return false;
    }
  }

  /** Data such as a static library has offsets, so slashes make up each path's length. */
  #relocateData(descriptor: number, head: Buffer, name: string): void {
    for (const { position, old, next } of [...this.#paths.mentionsIn(descriptor)]) {
      if (head.toString("latin1", 0, ZIP.length) === ZIP)
        throw needsStore(name, "it names a prefix, and an edit would break its checksums");
      if (next.length > old.length) throw noRoom(name);
      writeSync(descriptor, next.padStart(old.length, "/"), position, "latin1");
    }
  }
}
