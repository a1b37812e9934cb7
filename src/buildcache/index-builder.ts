/* Makes the index of a cache. The nodes' text waits in a file, as it may be larger than memory. */
import { createHash } from "node:crypto";
import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { storedNode } from "../spec/read-node.ts";
import { nodeToJson, type NodeJson } from "../spec/spec-json.ts";
import { inPieces } from "../system/in-pieces.ts";
import { parseRecord } from "./index-copy-format.ts";
import { forEachRecord, INDEX_VERSION } from "./index-records.ts";
import { inTemporaryFolder } from "./large-file.ts";

interface IndexNode {
  readonly hash: string;
  /** Of its JSON in the file. The length is 0 while it is only mentioned. */
  start: number;
  length: number;
  dependencies: readonly IndexNode[];
  buildSpec: IndexNode | undefined;
}

export interface IndexFile {
  readonly path: string;
  readonly size: number;
  readonly sha256: string;
}

const below = ({ dependencies, buildSpec }: IndexNode): readonly IndexNode[] =>
  buildSpec ? [...dependencies, buildSpec] : dependencies;

export class IndexBuilder {
  readonly #nodes = new Map<string, IndexNode>();
  #end = 0;

  private constructor(
    private readonly folder: string,
    private readonly texts: number,
  ) {}

  static use<Result>(work: (builder: IndexBuilder) => Promise<Result>): Promise<Result> {
    return inTemporaryFolder(async (folder) => {
      const texts = openSync(join(folder, "nodes"), "w+");
      return work(new IndexBuilder(folder, texts)).finally(() => closeSync(texts));
    });
  }

  /** Whether it has the node, and so all of its graph. */
  has(hash: string): boolean {
    return Boolean(this.#nodes.get(hash)?.length);
  }

  add(root: ConcreteSpec): void {
    const stack = [root];
    for (let node = stack.pop(); node; node = stack.pop()) {
      if (this.has(node.hash)) continue;
      this.#put(node.hash, nodeToJson(node));
      stack.push(
        ...node.edges.map(({ spec }) => spec),
        ...(node.buildSpec ? [node.buildSpec] : []),
      );
    }
  }

  /** Starts from an earlier index, unless that lacks a node or has one of an older format. */
  async startFrom(index: AsyncIterable<Buffer>): Promise<void> {
    let isWhole = false;
    try {
      await forEachRecord(index, (hash, json) => {
        const spec = parseRecord(json).spec as NodeJson | undefined;
        if (spec?.annotations) this.#put(hash, spec);
        else this.#nodeOf(hash);
      });
      isWhole = [...this.#nodes.values()].every(({ length }) => length > 0);
    } finally {
      if (!isWhole) this.#nodes.clear();
    }
  }

  /** The index of a cache that holds these packages. Equal contents give equal text. */
  write(held: ReadonlySet<string>): IndexFile {
    const path = join(this.folder, "index");
    const [file, digest] = [openSync(path, "w"), createHash("sha256")];
    let size = 0;
    try {
      for (const piece of inPieces(this.#text(held))) {
        writeFileSync(file, piece);
        digest.update(piece);
        size += piece.length;
      }
    } finally {
      closeSync(file);
    }
    return { path, size, sha256: digest.digest("hex") };
  }

  *#text(held: ReadonlySet<string>): Iterable<string> {
    const references = new Map(Array.from(held, (hash) => [this.#nodeOf(hash), 0]));
    for (const node of references.keys()) {
      for (const other of below(node))
        references.set(other, (references.get(other) ?? 0) + Number(other !== node.buildSpec));
    }
    const nodes = [...references.keys()].sort((a, b) => (a.hash < b.hash ? -1 : 1));
    yield `{"database":{"version":"${INDEX_VERSION}","installs":{`;
    const json = Buffer.allocUnsafe(nodes.reduce((most, { length }) => Math.max(most, length), 0));
    for (const node of nodes) {
      readSync(this.texts, json, 0, node.length, node.start);
      const state = `"ref_count":${references.get(node)},"in_buildcache":${held.has(node.hash)}`;
      yield `${node === nodes[0] ? "" : ","}"${node.hash}":{"spec":${json.toString("latin1", 0, node.length)},${state}}`;
    }
    yield "}}}";
  }

  #nodeOf(hash: string): IndexNode {
    let node = this.#nodes.get(hash);
    if (!node) {
      node = { hash, start: 0, length: 0, dependencies: [], buildSpec: undefined };
      this.#nodes.set(hash, node);
    }
    return node;
  }

  #put(hash: string, json: object): void {
    const { dependencies, buildSpec } = storedNode(json);
    const text = JSON.stringify(json);
    writeFileSync(this.texts, text);
    const node = this.#nodeOf(hash);
    [node.start, node.length] = [this.#end, Buffer.byteLength(text)];
    node.dependencies = dependencies.map(({ key }) => this.#nodeOf(key));
    node.buildSpec = buildSpec && this.#nodeOf(buildSpec.key);
    this.#end += node.length;
  }
}
