import { closeSync, fstatSync, ftruncateSync, futimesSync, writeSync, type Stats } from "node:fs";
import { basename, dirname, join } from "node:path";
import {
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  symlinkSync,
  unlinkSync,
  realpathSync,
} from "./any-name-fs.ts";
import { hasErrorCode } from "./errors.ts";

export interface ExpansionLimits {
  readonly bytes: number;
  readonly entries: number;
}

/** Real archives expand ten or twenty times, and spend a hundred bytes or more on an entry. */
export function expansionLimits(archiveBytes: number): ExpansionLimits {
  return {
    bytes: Math.max(2 ** 30, archiveBytes * 200),
    entries: Math.max(100_000, Math.floor(archiveBytes / 20)),
  };
}

export function expandsTooFar({ bytes }: ExpansionLimits): Error {
  return new Error(`it expands to more than ${Math.round(bytes / 2 ** 20)} MiB`);
}

const LONGEST_NAME = 4096;
/** An empty part, `.` or `..`. */
const NEEDS_TIDYING = /(^|\/)\.{0,2}(\/|$)/;

export interface FileSink {
  readonly write: (chunk: Uint8Array) => void;
  /** Leaves a hole up to `offset`. It takes no room, so it does not count against the limit. */
  readonly extendTo: (offset: number) => void;
  /** `inspect` sees the status of the finished file. */
  close(inspect?: (status: Stats) => void): void;
}

/** Writes an archive's entries, and refuses any that would touch something outside `root`. */
export class ArchiveWriter {
  readonly #root: string;
  /** Known to be real folders below the root. No entry ever replaces a folder. */
  readonly #folders = new Set<string>();
  #bytes = 0;
  #entries = 0;

  constructor(
    root: string,
    readonly limits: ExpansionLimits,
  ) {
    mkdirSync(root, { recursive: true });
    this.#root = realpathSync(root);
    this.#folders.add(this.#root);
  }

  directory(name: string): void {
    const path = this.#pathOf(name);
    if (this.#folders.has(path)) this.#count();
    else this.#enter(path, name);
  }

  /**
   * Keeps the time, by which make decides what to regenerate. Set-id bits are dropped. A stated
   * `size` that is over the limit is refused before any of it is written.
   */
  file(name: string, mode: number, modified: Date | undefined, size = 0): FileSink {
    if (this.#bytes + size > this.limits.bytes) throw expandsTooFar(this.limits);
    const descriptor = this.#create(name, (path) => openSync(path, "ax", (mode & 0o777) | 0o600));
    let length = 0;
    return {
      write: (chunk) => {
        if ((this.#bytes += chunk.length) > this.limits.bytes) throw expandsTooFar(this.limits);
        for (let at = 0; at < chunk.length;) at += writeSync(descriptor, chunk, at);
        length += chunk.length;
      },
      extendTo(offset) {
        if (offset > length) ftruncateSync(descriptor, (length = offset));
      },
      close(inspect) {
        if (modified && modified.getTime() >= 0) futimesSync(descriptor, modified, modified);
        inspect?.(fstatSync(descriptor));
        closeSync(descriptor);
      },
    };
  }

  /** It may point anywhere, as real archives' links do; nothing is written through it. */
  symbolicLink(name: string, target: string): void {
    this.#create(name, (path) => symlinkSync(target, path));
  }

  hardLink(name: string, targetName: string): void {
    const named = this.#pathOf(targetName);
    if (named === this.#pathOf(name)) return;
    const target =
      named === this.#root ? named : join(this.#enter(dirname(named), targetName), basename(named));
    if (!lstatSync(target, { throwIfNoEntry: false })?.isFile()) {
      throw new Error(`"${name}" is a hard link to "${targetName}", which is not one of its files`);
    }
    this.#create(name, (path) => linkSync(target, path));
  }

  #count(): void {
    if (++this.#entries > this.limits.entries) {
      throw new Error(`it has more than ${this.limits.entries} entries`);
    }
  }

  #pathOf(name: string): string {
    if (name.length > LONGEST_NAME)
      throw new Error(`it has a name of over ${LONGEST_NAME} characters`);
    if (!NEEDS_TIDYING.test(name)) return `${this.#root}/${name}`;
    if (name.startsWith("/") || name.split("/").includes("..")) {
      throw new Error(`its entry "${name}" lies outside the folder that it is unpacked into`);
    }
    return join(this.#root, name).replace(/\/$/, "");
  }

  /** Makes a folder if need be, and returns its real path. */
  #enter(folder: string, name: string): string {
    if (this.#folders.has(folder)) return folder;
    // One name can imply two thousand folders.
    this.#count();
    const path = join(this.#enter(dirname(folder), name), basename(folder));
    const existing = lstatSync(path, { throwIfNoEntry: false });
    if (!existing) mkdirSync(path);
    const real = existing?.isSymbolicLink() ? this.#follow(path, name) : path;
    if (existing && !lstatSync(real).isDirectory()) {
      throw new Error(`its entry "${name}" needs a folder where there is a file`);
    }
    this.#folders.add(real);
    return real;
  }

  #follow(link: string, name: string): string {
    try {
      const real = realpathSync(link);
      if (`${real}/`.startsWith(`${this.#root}/`)) return real;
    } catch {
      // A link that leads nowhere is refused like one that leads out.
    }
    throw new Error(`its entry "${name}" lies behind a link that leads outside the archive`);
  }

  /** `make` must fail if the path exists. An earlier entry of that name is then removed. */
  #create<Result>(name: string, make: (path: string) => Result): Result {
    this.#count();
    const named = this.#pathOf(name);
    if (named === this.#root) throw new Error("one of its files has no name");
    const cut = named.lastIndexOf("/");
    const path = this.#enter(named.slice(0, cut), name) + named.slice(cut);
    try {
      return make(path);
    } catch (error) {
      if (!hasErrorCode(error, "EEXIST", "EISDIR")) throw error;
    }
    if (lstatSync(path).isDirectory())
      throw new Error(`its entry "${name}" would replace a folder`);
    unlinkSync(path);
    return make(path);
  }
}
