import { closeSync, constants, readSync } from "node:fs";
import { hasElfMagic } from "../elf/elf-file.ts";
import { PathMap } from "../elf/path-map.ts";
import { relocateBinary } from "../elf/relocate-binary.ts";
import {
  chmodSync,
  copyFileSync,
  openSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "../system/any-name-fs.ts";
import { byteRelocator } from "./relocate.ts";

/** Anything larger is data, not a script or a pkg-config file. */
const LARGEST_TEXT = 16 << 20;

/** Copies files so that they name the view in place of the prefixes that it holds. */
export class Copier {
  /** The programs and libraries with a string that had no room for the view's path. */
  readonly unmoved: string[] = [];
  readonly relocateText: (contents: Buffer) => Buffer;
  readonly #paths: PathMap;

  constructor(places: ReadonlyMap<string, string>) {
    this.relocateText = byteRelocator(places);
    this.#paths = new PathMap(places);
  }

  /** `name` is for messages. */
  copy(source: string, path: string, name: string): void {
    const { size, mode, atime, mtime } = statSync(source);
    copyFileSync(source, path, constants.COPYFILE_EXCL);
    chmodSync(path, 0o600);
    const isNewText = this.#relocate(path, size, name);
    chmodSync(path, mode & 0o777);
    // Python's compiled modules are valid for as long as their sources keep their times.
    if (!isNewText) utimesSync(path, atime, mtime);
  }

  /** Returns whether it changed a text. Other data has offsets that no edit may disturb. */
  #relocate(path: string, size: number, name: string): boolean {
    const descriptor = openSync(path, "r+");
    try {
      const head = Buffer.alloc(4);
      readSync(descriptor, head, 0, head.length, 0);
      if (hasElfMagic(head)) {
        relocateBinary(name, descriptor, this.#paths, () => {
          if (this.unmoved.at(-1) !== name) this.unmoved.push(name);
        });
        return false;
      }
      const contents = size <= LARGEST_TEXT ? readFileSync(descriptor) : undefined;
      const relocated = contents && !contents.includes(0) && this.relocateText(contents);
      if (!relocated || relocated.equals(contents)) return false;
      writeFileSync(path, relocated);
      return true;
    } finally {
      closeSync(descriptor);
    }
  }
}
