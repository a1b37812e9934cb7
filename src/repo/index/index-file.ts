/*
 * One repository's index is one file, replaced whole by a rename. A reader keeps it open, and so
 * sees one version throughout. The parts, in order:
 *
 *   three 32-bit numbers   the format, the length of the tables, the length of the file
 *   the tables             JSON
 *   the stamps             a 64-bit float for each watched path
 *   the entries            JSON for each recipe, read when it is asked for
 *   the columns            JSON for each, read when first asked for
 *   the inputs             JSON, read only to update the index
 */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { SourceLocation } from "../../system/errors.ts";
import type { FileStamp } from "../file-stamp.ts";
import type { LanguageName } from "../repository.ts";

export const FORMAT = 2;
export const PREAMBLE_BYTES = 12;

export interface RecipeFault {
  readonly message: string;
  readonly source: SourceLocation;
}

export type IndexEntry = { readonly metadata: RecipeMetadata } | { readonly error: RecipeFault };

/** Each maps a key to the positions, in `names`, of the recipes that it leads to. */
export const LOOKUPS = ["provides", "tags", "patches"] as const;
export type Lookup = (typeof LOOKUPS)[number];

/** Each holds one text for each recipe, for the questions that go through all of them. */
export const COLUMNS = ["dependencyNames", "description", "extension"] as const;
export type Column = (typeof COLUMNS)[number];

export interface IndexTables {
  readonly packagesDirectory: string;
  readonly fingerprints: Readonly<Partial<Record<LanguageName, string>>>;
  /** The repositories that were in use, if any entry could depend on that. */
  readonly neighbours?: string;
  /** Sorted. */
  readonly names: readonly string[];
  /** The recipe file of each name, then other inputs. Absolute, or below `packagesDirectory`. */
  readonly watched: readonly string[];
  /** Where in `watched` the paths start at which a change would add or remove a recipe. */
  readonly firstLookedAt: number;
  readonly lookups: Readonly<Record<Lookup, Readonly<Record<string, readonly number[]>>>>;
  readonly broken: readonly number[];
  /** Where each entry starts, then each column, then the inputs. */
  readonly offsets: readonly number[];
}

/** Bytes among the entries of an index that is open. */
export interface StoredEntries {
  readonly index: IndexFile;
  readonly start: number;
  readonly length: number;
}

export type EncodedEntry = Buffer | StoredEntries;

export interface IndexContents {
  readonly tables: Omit<IndexTables, "offsets">;
  readonly stamps: readonly FileStamp[];
  readonly entries: readonly EncodedEntry[];
  readonly columns: Readonly<Record<Column, readonly string[]>>;
  /** For each recipe, the positions in `watched` of all that it depends on. */
  readonly inputs: readonly (readonly number[])[];
}

export class IndexFile {
  readonly tables: IndexTables;
  readonly stamps: Float64Array;
  readonly #storage: number | Buffer;
  readonly #entriesStart: number;
  readonly #length: number;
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
    this.#length = typeof storage === "number" ? fstatSync(storage).size : storage.length;
    const preamble = this.#read(0, PREAMBLE_BYTES);
    if (preamble.readUInt32LE(0) !== FORMAT || preamble.readUInt32LE(8) !== this.#length) {
      throw new Error("Not a whole index of this format");
    }
    const stampsStart = PREAMBLE_BYTES + preamble.readUInt32LE(4);
    this.tables = JSON.parse(this.#read(PREAMBLE_BYTES, stampsStart).toString()) as IndexTables;
    this.stamps = new Float64Array(this.tables.watched.length);
    this.#entriesStart = stampsStart + this.stamps.byteLength;
    this.#read(stampsStart, this.#entriesStart).copy(Buffer.from(this.stamps.buffer));
  }

  /** The position of a package in `tables.names`, or -1. */
  positionOf(name: string): number {
    const { names } = this.tables;
    for (let low = 0, high = names.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (names[middle] === name) return middle;
      if (names[middle] < name) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  pathOf(position: number): string {
    const path = this.tables.watched[position];
    return path[0] === "/" ? path : `${this.tables.packagesDirectory}/${path}`;
  }

  storedEntry(position: number): StoredEntries {
    const { offsets } = this.tables;
    const start = offsets[position];
    return { index: this, start, length: offsets[position + 1] - start };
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
    const position = this.tables.names.length + COLUMNS.indexOf(name);
    return (this.#columns[name] ??= JSON.parse(this.#entryText(position)) as string[]);
  }

  inputs(): IndexContents["inputs"] {
    const start =
      this.#entriesStart + this.tables.offsets[this.tables.names.length + COLUMNS.length];
    return JSON.parse(this.#read(start, this.#length).toString()) as number[][];
  }

  close(): void {
    if (typeof this.#storage === "number") closeSync(this.#storage);
  }

  #entryText(position: number): string {
    const { offsets } = this.tables;
    const start = this.#entriesStart;
    return this.#read(start + offsets[position], start + offsets[position + 1]).toString();
  }

  #read(start: number, end: number, space?: Buffer): Buffer {
    if (typeof this.#storage !== "number") return this.#storage.subarray(start, end);
    const bytes = space ?? Buffer.allocUnsafe(end - start);
    return bytes.subarray(0, readSync(this.#storage, bytes, 0, bytes.length, start));
  }
}
