import { closeSync, fstatSync, readSync } from "node:fs";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { SPEC_FORMAT } from "../spec/node-json.ts";
import { readNodes, type NodeJson } from "../spec/spec-json.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import {
  HASH_LENGTH,
  HELD_AT,
  LENGTH_AT,
  LENGTH_DIGITS,
  parseRecord,
  ROW_BYTES,
  START_AT,
  type Extent,
} from "./index-copy-format.ts";

interface Block {
  readonly rows: Buffer;
  /** Where the row of each hash starts. */
  readonly places: ReadonlyMap<string, number>;
}

/** Reads what `writeIndexCopy` wrote. The file stays open, so another process may replace it. */
export class IndexCopy {
  readonly #extents: ReadonlyMap<string, Extent>;
  readonly #blocks = new Map<string, Block>();
  /** The names of nodes that have been asked for, or that those refer to. */
  readonly #names = new Map<string, string>();
  readonly #nodeOf = readNodes((hash) => this.#json(hash));

  constructor(
    private descriptor: number,
    private readonly warn: Warn,
  ) {
    const end = fstatSync(descriptor).size - LENGTH_DIGITS;
    const length = Number(this.#read(end, LENGTH_DIGITS).toString());
    const table = this.#read(end - length, length).toString();
    this.#extents = new Map(JSON.parse(table) as [string, Extent][]);
  }

  close(): void {
    closeSync(this.descriptor);
    // Its number may soon be that of another file.
    this.descriptor = -1;
  }

  names(): string[] {
    return [...this.#extents.keys()];
  }

  holds({ name, hash }: Pick<ConcreteSpec, "name" | "hash">): boolean {
    const { rows, places } = this.#block(name);
    const at = places.get(hash);
    return at !== undefined && rows[at + HELD_AT] === 1;
  }

  specsNamed(name: string): ConcreteSpec[] {
    return [...this.#block(name).places.keys()].flatMap((hash) => this.#held(name, hash));
  }

  specsWithHash(prefix: string): ConcreteSpec[] {
    return [...this.#extents].flatMap(([name, extent]) =>
      (this.#read(...extent).includes(prefix) ? [...this.#block(name).places.keys()] : []).flatMap(
        (hash) => (hash.startsWith(prefix) ? this.#held(name, hash) : []),
      ),
    );
  }

  #held(name: string, hash: string): ConcreteSpec[] {
    if (!this.holds({ name, hash })) return [];
    this.#names.set(hash, name);
    try {
      const node = this.#nodeOf(hash);
      return node.external ? [] : [node];
    } catch (error) {
      if (!(error instanceof TspackError)) throw error;
      this.warn(
        error.code === "CACHE_TOO_NEW"
          ? error.message
          : `A build cache's index has entries for ${name} that cannot be read.`,
      );
      return [];
    }
  }

  #read(start: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, length, start));
  }

  #block(name: string): Block {
    let block = this.#blocks.get(name);
    if (block) return block;
    const rows = this.#read(...(this.#extents.get(name) ?? [0, 0]));
    const places = new Map<string, number>();
    for (let at = 0; at < rows.length; at += ROW_BYTES)
      places.set(rows.toString("latin1", at, at + HASH_LENGTH), at);
    this.#blocks.set(name, (block = { rows, places }));
    return block;
  }

  #json(hash: string): NodeJson | undefined {
    const { rows, places } = this.#block(this.#names.get(hash) ?? "");
    const at = places.get(hash);
    if (at === undefined) return undefined;
    const start = rows.readUIntLE(at + START_AT, LENGTH_AT - START_AT);
    const { spec } = parseRecord(this.#read(start, rows.readUInt32LE(at + LENGTH_AT)));
    const format = spec.annotations?.original_specfile_version ?? 0;
    // A solve that reused it would end in an install that cannot read its spec file.
    if (format > SPEC_FORMAT) {
      const message = `A build cache has binaries in spec format ${format}, which are left out: tspack reads up to ${SPEC_FORMAT}.`;
      throw new TspackError("CACHE_TOO_NEW", message);
    }
    for (const other of [spec.dependencies, spec.build_spec].flat()) {
      if (other) this.#names.set(other.hash, other.name);
    }
    return spec;
  }
}
