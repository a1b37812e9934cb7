/*
 * A cache's index as it is kept on this machine, so that one name's specs are read without the rest.
 * The file holds the length of a table of contents, that table, and a block of lines for each name.
 */
import { openSync, readSync } from "node:fs";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { readNodes, type NodeJson } from "../spec/spec-json.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import type { IndexRecord } from "./documents.ts";

type Extent = readonly [start: number, length: number];
type ReadBytes = (start: number, length: number) => Buffer;

const LENGTH_DIGITS = 12;
const HASH_LENGTH = 32;
/** No package has this name. Its block has a line "HASH NAME" for each package that the cache holds. */
const HASHES = " hashes";
const HELD = "+";

export function encodeIndexCopy(records: Readonly<Record<string, IndexRecord>>): Buffer {
  const lines = new Map<string, string[]>();
  const add = (name: string, line: string): unknown =>
    lines.get(name)?.push(line) ?? lines.set(name, [line]);
  for (const [hash, record] of Object.entries(records)) {
    const name = record?.spec?.name;
    if (typeof name !== "string" || hash.length !== HASH_LENGTH) continue;
    add(name, `${hash}${record.in_buildcache ? HELD : " "}${JSON.stringify(record.spec)}\n`);
    if (record.in_buildcache) add(HASHES, `${hash} ${name}\n`);
  }
  const extents: Record<string, Extent> = {};
  let start = 0;
  const blocks = [...lines].map(([name, own]) => {
    const block = Buffer.from(own.join(""));
    extents[name] = [start, block.length];
    start += block.length;
    return block;
  });
  const table = Buffer.from(JSON.stringify(extents));
  return Buffer.concat([Buffer.from(String(table.length).padEnd(LENGTH_DIGITS)), table, ...blocks]);
}

export class IndexCopy {
  readonly #extents: Readonly<Record<string, Extent>>;
  readonly #start: number;
  readonly #blocks = new Map<string, Map<string, string>>();
  /** The names of nodes that have been asked for, or that those refer to. */
  readonly #names = new Map<string, string>();
  readonly #nodeOf = readNodes((hash) => this.#json(hash));

  private constructor(
    private readonly read: ReadBytes,
    private readonly warn: Warn,
  ) {
    const length = Number(read(0, LENGTH_DIGITS).toString());
    this.#extents = JSON.parse(read(LENGTH_DIGITS, length).toString()) as Record<string, Extent>;
    this.#start = LENGTH_DIGITS + length;
  }

  static ofBytes(bytes: Buffer, warn: Warn): IndexCopy {
    return new IndexCopy((start, length) => bytes.subarray(start, start + length), warn);
  }

  /** The file stays open, so that another process may replace it meanwhile. */
  static ofFile(path: string, warn: Warn): IndexCopy {
    const descriptor = openSync(path, "r");
    return new IndexCopy((start, length) => {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
    }, warn);
  }

  names(): string[] {
    return Object.keys(this.#extents).filter((name) => name !== HASHES);
  }

  holds({ name, hash }: Pick<ConcreteSpec, "name" | "hash">): boolean {
    return this.#block(name).get(hash)?.[HASH_LENGTH] === HELD;
  }

  specsNamed(name: string): ConcreteSpec[] {
    return [...this.#block(name).keys()].flatMap((hash) => this.#held(name, hash));
  }

  specsWithHash(prefix: string): ConcreteSpec[] {
    return [...this.#block(HASHES)].flatMap(([hash, line]) =>
      hash.startsWith(prefix) ? this.#held(line.slice(HASH_LENGTH + 1), hash) : [],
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
      this.warn(`A build cache's index has entries for ${name} that cannot be read.`);
      return [];
    }
  }

  #block(name: string): Map<string, string> {
    let block = this.#blocks.get(name);
    if (block) return block;
    const [start, length] = Object.hasOwn(this.#extents, name) ? this.#extents[name] : [0, 0];
    const lines = this.read(this.#start + start, length)
      .toString()
      .split("\n")
      .slice(0, -1);
    block = new Map(lines.map((line) => [line.slice(0, HASH_LENGTH), line]));
    this.#blocks.set(name, block);
    return block;
  }

  #json(hash: string): NodeJson | undefined {
    const line = this.#block(this.#names.get(hash) ?? "").get(hash);
    if (!line) return undefined;
    const json = JSON.parse(line.slice(HASH_LENGTH + 1)) as NodeJson;
    for (const other of [json.dependencies, json.build_spec].flat()) {
      if (other) this.#names.set(other.hash, other.name);
    }
    return json;
  }
}
