import { existsSync } from "node:fs";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { readNodes, type NodeJson } from "../spec/spec-json.ts";
import type { Spec } from "../spec/spec.ts";
import type { Warn } from "../system/errors.ts";
import type { DatabaseEntry } from "./database-file.ts";
import { Database } from "./database.ts";
import { InstallRecord, type InstallStatus } from "./install-record.ts";
import { projectedPrefix, type Projections } from "./layout.ts";

export interface StoreLayout {
  readonly root: string;
  /** The root before `padded_length` lengthened it. */
  readonly unpaddedRoot?: string;
  readonly projections?: Projections;
  /** The roots of other stores whose installations are used where they lie, best first. */
  readonly upstreams?: readonly string[];
  readonly warn?: Warn;
}

export interface RecordFilter {
  /** Only "installed" unless given. */
  readonly statuses?: readonly InstallStatus[];
  readonly explicit?: boolean;
  /** "all" unless given: or else "local", "upstream", or the root of one store. */
  readonly tree?: string;
  /** Only these nodes, such as those of an environment. */
  readonly hashes?: Iterable<string>;
  /** Lets a virtual match the packages that provide it. */
  readonly providers?: (node: ConcreteSpec, virtual: Spec) => boolean;
}

/** What is installed, here and upstream. It never writes, locks or waits. */
export class StoreReader {
  readonly root: string;
  readonly unpaddedRoot: string;
  readonly upstreams: readonly string[];
  protected readonly database: Database;
  protected readonly warn: Warn;
  readonly #databases: readonly Database[];
  readonly #projections: Projections;
  readonly #nodeOf = readNodes((hash) => this.#nodeJson(hash));

  constructor({ root, unpaddedRoot, projections, upstreams = [], warn }: StoreLayout) {
    this.root = root;
    this.unpaddedRoot = unpaddedRoot ?? root;
    this.upstreams = upstreams;
    this.warn = warn ?? (() => {});
    this.#projections = projections ?? {};
    this.database = new Database(root);
    this.#databases = [this.database, ...upstreams.map((upstream) => new Database(upstream))];
    for (const { root: upstream, path } of this.#databases.slice(1)) {
      if (!existsSync(path))
        this.warn(`The upstream ${upstream} is not a store: it has no database.`);
    }
  }

  /** Takes in what other processes have recorded. It costs little when nothing has changed. */
  refresh(): void {
    for (const database of this.#databases) database.refresh();
  }

  /** The nearest record that has the node installed, or else the nearest that names it. */
  recordOf(hash: string): InstallRecord | undefined {
    return this.#best(hash, this.#databases);
  }

  isInstalled({ hash }: { readonly hash: string }): boolean {
    return this.recordOf(hash)?.installed ?? false;
  }

  /** The record that a deprecated package's prefix links to. */
  replacementOf(hash: string): InstallRecord | undefined {
    const record = this.recordOf(hash);
    const replacement = record?.status === "deprecated" && record.deprecatedFor;
    return replacement ? this.recordOf(replacement) : undefined;
  }

  /** For the marks that `spec -I` and `find -I` show. */
  statusOf(node: ConcreteSpec): "external" | "absent" | "missing" | "upstream" | "installed" {
    if (node.external) return "external";
    const record = this.recordOf(node.hash);
    if (!record?.installed) return record ? "missing" : "absent";
    return record.upstream ? "upstream" : "installed";
  }

  /** Where `node` is, or would be installed. Empty for an external known only by its modules. */
  prefixOf(node: ConcreteSpec): string {
    if (node.external?.path) return node.external.path;
    const record = this.recordOf(node.hash);
    if (record?.path && record.status !== "missing") return record.path;
    return node.external ? "" : projectedPrefix(node, this.root, this.#projections);
  }

  /** Every installed package. */
  records(): readonly InstallRecord[] {
    return this.query();
  }

  /** The names of all recorded packages. */
  names(): Set<string> {
    const names = new Set<string>();
    for (const { entries } of this.#databases)
      for (const { name } of entries.values()) names.add(name);
    return names;
  }

  /** Whether any record is of a package of this name. */
  hasName(name: string): boolean {
    return this.#databases.some((database) => database.entriesNamed(name).length > 0);
  }

  /** The records that satisfy `spec`, in no set order. Those of other names are never parsed. */
  query(spec?: Spec, filter: RecordFilter = {}): InstallRecord[] {
    const { statuses = ["installed"], explicit, providers, tree = "all" } = filter;
    const name = spec?.name && (!providers || this.hasName(spec.name)) ? spec.name : undefined;
    const hashPrefix = spec?.hash ?? "";
    const databases = this.#databases.filter(({ root }) =>
      ["all", root, root === this.root ? "local" : "upstream"].includes(tree),
    );
    const wanted = filter.hashes && new Set(filter.hashes);
    const matches: InstallRecord[] = [];
    databases.forEach((database, index) => {
      const nearer = databases.slice(0, index);
      const entries = name === undefined ? database.entries : database.entriesNamed(name);
      entries.forEach(({ hash }: DatabaseEntry) => {
        if (wanted?.has(hash) === false) return;
        if (!hash.startsWith(hashPrefix) || nearer.some((other) => other.entries.has(hash))) return;
        const record = this.#best(hash, databases);
        if (!record || !statuses.includes(record.status)) return;
        if (explicit !== undefined && record.explicit !== explicit) return;
        if (!spec || record.spec.satisfies(spec, providers)) matches.push(record);
      });
    });
    return matches;
  }

  /** The records, installed or not, that have an edge to `hash`. */
  dependentsOf(hash: string): InstallRecord[] {
    return this.mentionsOf(hash).filter(({ spec }) =>
      spec.edges.some((edge) => edge.spec.hash === hash),
    );
  }

  /** The other records of this store that hold `hash` in any role, found without parsing. */
  mentionsOf(hash: string): InstallRecord[] {
    const { mentions, entries } = this.database;
    return mentions.of(hash, entries).map((entry) => this.#record(entry, this.database));
  }

  #record(entry: DatabaseEntry, database: Database): InstallRecord {
    const upstream = database === this.database ? undefined : database.root;
    return new InstallRecord(entry, this.#nodeOf, upstream);
  }

  #best(hash: string, databases: readonly Database[]): InstallRecord | undefined {
    let nearest: InstallRecord | undefined;
    for (const database of databases) {
      const entry = database.entries.get(hash);
      if (!entry) continue;
      const record = this.#record(entry, database);
      if (record.installed) return record;
      nearest ??= record;
    }
    return nearest;
  }

  #entry(hash: string): DatabaseEntry | undefined {
    return this.#databases.find(({ entries }) => entries.has(hash))?.entries.get(hash);
  }

  /** An upstream may have dropped a dependency. Its dependents must still be listed and removed. */
  #nodeJson(hash: string): NodeJson | undefined {
    const node = this.#entry(hash)?.json.spec;
    // A node of version 5 has another shape.
    if (!(node?.dependencies instanceof Array)) return node;
    const dependencies = node.dependencies.filter((dependency) => {
      if (this.#entry(dependency.hash)) return true;
      const missing = `${dependency.name}/${dependency.hash.slice(0, 7)}`;
      this.warn(`${node.name}/${hash.slice(0, 7)} needs ${missing}, which no database holds.`);
      return false;
    });
    return dependencies.length === node.dependencies.length ? node : { ...node, dependencies };
  }
}
