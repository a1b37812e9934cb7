/*
 * Changes to the records, keeping Spack's reference counts: a record counts the records that depend
 * on it, and stays, marked as not installed, for as long as that count is above zero.
 */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { nodeToJson } from "../spec/spec-json.ts";
import { DatabaseEntry, type RecordJson } from "./database-file.ts";
import type { Entries } from "./database.ts";
import { Mentions } from "./mentions.ts";

export interface RecordEditOptions {
  /** Of the index, for messages. */
  readonly path: string;
  readonly prefixOf: (node: ConcreteSpec) => string;
  readonly isUpstream: (hash: string) => boolean;
}

/** The hashes of a record's direct dependencies. */
export function dependencyHashes({ spec }: RecordJson): string[] {
  const { dependencies = [] } = spec as { dependencies?: readonly { hash: string }[] };
  return [...new Set(dependencies.map(({ hash }) => hash))];
}

export class RecordEditor {
  constructor(
    private readonly entries: Entries,
    private readonly options: RecordEditOptions,
    private readonly mentions = new Mentions(),
  ) {}

  /** Records `node` as installed. What was explicit stays so. */
  add(node: ConcreteSpec, explicit: boolean, time = Date.now() / 1000): void {
    this.#mention(node);
    const known = this.entries.get(node.hash)?.json;
    this.set(node.hash, {
      path: this.options.prefixOf(node) || null,
      installed: true,
      explicit: explicit || Boolean(known?.installed && known.explicit),
      installation_time: time,
    });
    this.#endDeprecation(node.hash);
  }

  remove(hash: string): void {
    this.set(hash, { installed: false });
    this.#endDeprecation(hash);
    this.#dropIfUnreferenced(hash);
  }

  deprecate(hash: string, replacement: string): void {
    this.#count(replacement, 1);
    this.#endDeprecation(hash);
    this.set(hash, { installed: false, deprecated_for: replacement });
  }

  set(hash: string, fields: Partial<RecordJson>): void {
    const known = this.entries.get(hash)?.json;
    if (known) this.#put(hash, { ...known, ...fields });
  }

  /** A deprecated record counts as a reference to its replacement. */
  #endDeprecation(hash: string): void {
    const replacement = this.entries.get(hash)?.json.deprecated_for;
    if (!replacement) return;
    this.set(hash, { deprecated_for: undefined });
    this.#count(replacement, -1);
    this.#dropIfUnreferenced(replacement);
  }

  #put(hash: string, json: RecordJson): void {
    const entry = DatabaseEntry.of(this.options.path, hash, json);
    this.entries.set(hash, entry);
    this.mentions.note(entry, this.entries);
  }

  /** Gives `node` and all below it a record: a graph can be read back only if each node has one. */
  #mention(node: ConcreteSpec): void {
    if (this.entries.has(node.hash)) return;
    for (const other of [...node.edges.map(({ spec }) => spec), node.buildSpec ?? []].flat()) {
      if (other !== node && !this.options.isUpstream(other.hash)) this.#mention(other);
    }
    const json = {
      spec: nodeToJson(node),
      ref_count: 0,
      path: this.options.prefixOf(node) || null,
      installed: Boolean(node.external),
      explicit: false,
      installation_time: Date.now() / 1000,
    };
    this.#put(node.hash, json);
    for (const hash of dependencyHashes(json)) this.#count(hash, 1);
  }

  #count(hash: string, change: number): void {
    const count = this.entries.get(hash)?.json.ref_count ?? 0;
    this.set(hash, { ref_count: Math.max(0, count + change) });
  }

  #dropIfUnreferenced(hash: string): void {
    const json = this.entries.get(hash)?.json;
    if (!json || json.installed || json.deprecated_for || json.ref_count) return;
    // Counts leave out build specs, and can be wrong; a dangling hash would break the whole graph.
    if (this.mentions.of(hash, this.entries).length > 0) return;
    this.entries.delete(hash);
    for (const referenced of dependencyHashes(json)) {
      this.#count(referenced, -1);
      this.#dropIfUnreferenced(referenced);
    }
  }
}
