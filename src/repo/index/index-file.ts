/*
 * One repository's index is one file, replaced whole by a rename. A reader keeps it open, and so
 * sees one version throughout. The parts, in order:
 *
 *   four 32-bit numbers   the format, the length of the file, the length of the tables, the number of offsets
 *   the tables            JSON
 *   the offsets           a 32-bit number for each of the parts below, and for their end
 *   the entries           JSON for each recipe
 *   the columns           JSON for each
 *   the lists             see LISTS
 *
 * Only the tables and offsets are read at once, since most questions are about a few recipes.
 */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { SourceLocation } from "../../system/errors.ts";
import type { FileStamp } from "../file-stamp.ts";
import type { LanguageName } from "../repository.ts";

export const FORMAT = 5;
export const PREAMBLE_BYTES = 16;

export interface RecipeFault {
  readonly message: string;
  readonly source: SourceLocation;
}

export type IndexEntry = { readonly metadata: RecipeMetadata } | { readonly error: RecipeFault };

/** Each maps a key to the positions, in `names`, of the recipes that it leads to. */
export const LOOKUPS = ["provides", "tags", "patches"] as const;
export type Lookup = (typeof LOOKUPS)[number];

/** Each holds one text for each recipe, for the questions that go through all of them. */
export const COLUMNS = ["dependencyNames", "namesSet", "description", "extension"] as const;
export type Column = (typeof COLUMNS)[number];

/**
 * `names` is a text with a NUL after each item, and `stamps` has 64-bit floats. `watched` is one text
 * that is cut only on demand, at the 32-bit numbers in `watchedStarts`. `inputs` has such numbers too:
 * where each recipe's share of them starts, where the last ends, and the shares.
 */
export const LISTS = ["names", "watched", "watchedStarts", "stamps", "inputs"] as const;
export type List = (typeof LISTS)[number];

export interface IndexTables {
  /** New each time that the index is written. */
  readonly id: string;
  readonly packagesDirectory: string;
  readonly fingerprints: Readonly<Partial<Record<LanguageName, string>>>;
  /** The repositories that were in use, if any entry could depend on that. */
  readonly neighbours?: string;

  /** Where in `watched` the paths start at which a change would add or remove a recipe. */
  readonly firstLookedAt: number;
  readonly lookups: Readonly<Record<Lookup, Readonly<Record<string, readonly number[]>>>>;
  readonly broken: readonly number[];
}

/** Bytes among the entries of an index that is open. */
export interface StoredEntries {
  readonly index: IndexFile;
  readonly start: number;
  readonly length: number;
}

export type EncodedEntry = Buffer | StoredEntries;

export interface IndexContents {
  readonly tables: IndexTables;
  /** Sorted. */
  readonly names: readonly string[];
  /** The recipe file of each name, then other inputs. Absolute, or below `packagesDirectory`. */
  readonly watched: readonly string[];
  readonly stamps: readonly FileStamp[];
  readonly entries: readonly EncodedEntry[];
  readonly columns: Readonly<Record<Column, readonly string[]>>;
  /** For each recipe, the positions in `watched` of all that it depends on. */
  readonly inputs: readonly (readonly number[])[];
}

export interface WatchedPaths {
  readonly folder: string;
  readonly text: string;
  readonly starts: Uint32Array;
}

/** Another thread runs this function's text, so it may refer to nothing outside itself. */
export function pathAt({ folder, text, starts }: WatchedPaths, position: number): string {
  const path = text.slice(starts[position], starts[position + 1]);
  return path[0] === "/" ? path : `${folder}/${path}`;
}

export class IndexFile {
  readonly tables: IndexTables;
  readonly names: readonly string[];
  readonly stamps: Float64Array;
  #storage: number | Buffer;
  readonly #offsets: Uint32Array;
  readonly #entriesStart: number;
  #watched: WatchedPaths | undefined;
  #inputs: Uint32Array | undefined;
  readonly #columns: Partial<Record<Column, readonly string[]>> = {};

  /** Undefined when the file is absent, cut short or of another format. */
  static open(path: string): IndexFile | undefined {
    let descriptor: number | undefined;
    try {
      return new IndexFile((descriptor = openSync(path, "r")));
    } catch {
      if (descriptor !== undefined) closeSync(descriptor);
      return undefined;
    }
  }

  /** Takes an open file, or its bytes. */
  constructor(storage: number | Buffer) {
    this.#storage = storage;
    const length = typeof storage === "number" ? fstatSync(storage).size : storage.length;
    const [format, wholeLength, tablesLength, offsetCount] = new Uint32Array(
      this.#copy(0, PREAMBLE_BYTES),
    );
    if (format !== FORMAT || wholeLength !== length)
      throw new Error("Not a whole index of this format");
    const tablesEnd = PREAMBLE_BYTES + tablesLength;
    this.tables = JSON.parse(this.#read(PREAMBLE_BYTES, tablesEnd).toString()) as IndexTables;
    this.#entriesStart = tablesEnd + offsetCount * Uint32Array.BYTES_PER_ELEMENT;
    this.#offsets = new Uint32Array(this.#copy(tablesEnd, this.#entriesStart));
    this.names = this.#text("names").split("\0").slice(0, -1);
    this.stamps = new Float64Array(this.#copy(...this.#rangeOfList("stamps")));
  }

  get watched(): WatchedPaths {
    return (this.#watched ??= {
      folder: this.tables.packagesDirectory,
      text: this.#text("watched"),
      starts: new Uint32Array(this.#copy(...this.#rangeOfList("watchedStarts"))),
    });
  }

  /** The position of a package in `names`, or -1. */
  positionOf(name: string): number {
    const { names } = this;
    for (let low = 0, high = names.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (names[middle] === name) return middle;
      if (names[middle] < name) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  pathOf(position: number): string {
    return pathAt(this.watched, position);
  }

  storedEntry(position: number): StoredEntries {
    const start = this.#offsets[position];
    return { index: this, start, length: this.#offsets[position + 1] - start };
  }

  /** Reads as many bytes as `space` holds, into it if they are not in memory. */
  readEntries(offset: number, space: Buffer): Buffer {
    const start = this.#entriesStart + offset;
    return this.#read(start, start + space.length, space);
  }

  entry(position: number): IndexEntry {
    return JSON.parse(this.#entryText(position)) as IndexEntry;
  }

  column(name: Column): readonly string[] {
    const position = this.names.length + COLUMNS.indexOf(name);
    return (this.#columns[name] ??= JSON.parse(this.#entryText(position)) as string[]);
  }

  /** The positions in `watched` of all that a recipe depends on. */
  inputsOf(position: number): Uint32Array {
    const inputs = (this.#inputs ??= new Uint32Array(this.#copy(...this.#rangeOfList("inputs"))));
    return inputs.subarray(inputs[position], inputs[position + 1]);
  }

  close(): void {
    if (typeof this.#storage !== "number") return;
    closeSync(this.#storage);
    // Its number may soon be that of another file.
    this.#storage = -1;
  }

  #rangeOf(part: number): [start: number, end: number] {
    return [this.#entriesStart + this.#offsets[part], this.#entriesStart + this.#offsets[part + 1]];
  }

  #rangeOfList(list: List): [start: number, end: number] {
    return this.#rangeOf(this.#offsets.length - 1 - LISTS.length + LISTS.indexOf(list));
  }

  #entryText(position: number): string {
    return this.#read(...this.#rangeOf(position)).toString();
  }

  #text(list: List): string {
    return this.#read(...this.#rangeOfList(list)).toString();
  }

  /** Into memory of its own, where numbers are aligned. */
  #copy(start: number, end: number): ArrayBuffer {
    const space = Buffer.allocUnsafeSlow(end - start);
    this.#read(start, end, space).copy(space);
    return space.buffer;
  }

  #read(start: number, end: number, space?: Buffer): Buffer {
    if (typeof this.#storage !== "number") return this.#storage.subarray(start, end);
    const bytes = space ?? Buffer.allocUnsafe(end - start);
    return bytes.subarray(0, readSync(this.#storage, bytes, 0, bytes.length, start));
  }
}
