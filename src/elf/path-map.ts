import { readSync } from "node:fs";
import { encodeName } from "../system/file-names.ts";

/** An old path in a file. All text here is Latin-1, one character for each byte. */
export interface Mention {
  readonly position: number;
  readonly old: string;
  readonly next: string;
  /** A little of what stands on either side. */
  readonly before: string;
  readonly after: string;
}

const CHUNK_BYTES = 1 << 20;
const CONTEXT_BYTES = 64;
/** In "/store2" and "/store.old", the path "/store" is not meant. */
const NAME_GOES_ON = /^\.?[\w-]/;
const ENDS_IN_HASH = /[a-z2-7]{32}$/;

export const asBytes = (text: string): string => encodeName(text).toString("latin1");

/** The paths that start with no other of them. To find any of `paths`, search for these. */
export function outermost(paths: readonly string[]): string[] {
  const distinct = [...new Set(paths)];
  return distinct.filter((path) => !distinct.some((one) => one !== path && path.startsWith(one)));
}

/** The longest text that all of `texts` start with. */
export function commonStart(texts: readonly string[]): string {
  let common = texts[0] ?? "";
  for (const text of texts) while (!text.startsWith(common)) common = common.slice(0, -1);
  return common;
}

/** One text to search for in place of all paths below a top folder, as each search reads the file. */
function sharedStarts(paths: readonly string[]): string[] {
  const topOf = (path: string): string => path.split("/", 2).join("/");
  const tops = [...new Set(paths.map(topOf))];
  return outermost(tops.map((top) => commonStart(paths.filter((path) => topOf(path) === top))));
}

/** The old paths of a package and what each becomes. The longest that matches wins. */
export class PathMap {
  readonly #pairs: readonly (readonly [old: string, next: string])[];
  readonly #starts: readonly string[];
  readonly #window: Buffer;

  /** A path that maps to itself shields what is below it from a shorter one. */
  constructor(pairs: Iterable<readonly [old: string, next: string]>) {
    this.#pairs = [...pairs]
      .map(([old, next]) => [asBytes(old), asBytes(next)] as const)
      .sort(([a], [b]) => b.length - a.length);
    this.#starts = sharedStarts(this.#pairs.flatMap(([old, next]) => (old === next ? [] : old)));
    const longest = this.#pairs[0]?.[0].length ?? 0;
    this.#window = Buffer.allocUnsafe(CHUNK_BYTES + longest + 2 * CONTEXT_BYTES);
  }

  get changesNothing(): boolean {
    return this.#starts.length === 0;
  }

  readonly map = (path: string): string => {
    // An earlier relocation may have padded it with slashes.
    const bare = path.replace(/^\/+/, "/");
    const pair = this.#pairAtStart(bare);
    return pair && pair[0] !== pair[1] ? pair[1] + bare.slice(pair[0].length) : path;
  };

  /** The mentions in a file of any size, in order. One search must end before the next starts. */
  *mentionsIn(descriptor: number): Generator<Mention> {
    const reach = this.#window.length - CHUNK_BYTES - CONTEXT_BYTES;
    let covered = 0;
    for (let from = 0; ; from += CHUNK_BYTES) {
      const base = Math.max(0, from - CONTEXT_BYTES);
      const count = readSync(descriptor, this.#window, 0, this.#window.length, base);
      const window = this.#window.subarray(0, count);
      for (const at of this.#startsIn(window, from - base)) {
        const text = window.toString("latin1", at, at + reach);
        const pair = base + at >= covered && this.#pairAtStart(text);
        if (!pair) continue;
        const [old, next] = pair;
        const before = window.toString("latin1", Math.max(0, at - CONTEXT_BYTES), at);
        covered = base + at + old.length;
        if (old !== next)
          yield { position: base + at, old, next, before, after: text.slice(old.length) };
      }
      if (base + count <= from + CHUNK_BYTES) return;
    }
  }

  #startsIn(window: Buffer, from: number): number[] {
    const found: number[] = [];
    for (const start of this.#starts) {
      let at = window.indexOf(start, from, "latin1");
      for (; at >= 0 && at < from + CHUNK_BYTES; at = window.indexOf(start, at + 1, "latin1")) {
        found.push(at);
      }
    }
    return found.sort((a, b) => a - b);
  }

  #pairAtStart(text: string): readonly [old: string, next: string] | undefined {
    // Go and Rust store strings with nothing between them, but a hash leaves no doubt.
    return this.#pairs.find(
      ([old]) =>
        text.startsWith(old) &&
        (!NAME_GOES_ON.test(text.slice(old.length)) || ENDS_IN_HASH.test(old)),
    );
  }
}
