import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { storedNode, type StoredNode } from "../spec/read-node.ts";
import type { DatabaseEntry } from "./database-file.ts";

/** "missing" is a dependency that an installation names but that is not there. */
export type InstallStatus = "installed" | "missing" | "deprecated";

/** What a database says of one node. Reading `hash` and `name` is free; `spec` builds a graph. */
export class InstallRecord {
  readonly hash: string;
  readonly name: string;

  constructor(
    private readonly entry: DatabaseEntry,
    private readonly nodeOf: (hash: string) => ConcreteSpec,
    /** The root of the upstream that holds it. */
    readonly upstream: string | undefined,
  ) {
    this.hash = entry.hash;
    this.name = entry.name;
  }

  get spec(): ConcreteSpec {
    return this.nodeOf(this.hash);
  }

  /** Its edges, without the cost of a graph. A `key` is a hash. */
  get dependencies(): StoredNode["dependencies"] {
    return storedNode(this.entry.peek().spec).dependencies;
  }

  /** Empty for an external that is known only by its modules. */
  get path(): string {
    const { path } = this.entry.state;
    return !path || path === "None" ? "" : path;
  }

  get installed(): boolean {
    return this.entry.installed;
  }

  get status(): InstallStatus {
    return this.installed ? "installed" : this.deprecatedFor ? "deprecated" : "missing";
  }

  get explicit(): boolean {
    return Boolean(this.entry.state.explicit);
  }

  /** In seconds since 1970. */
  get installationTime(): number {
    return this.entry.state.installation_time ?? 0;
  }

  /** The hash of the installation that replaces it. */
  get deprecatedFor(): string | undefined {
    return this.entry.state.deprecated_for ?? undefined;
  }
}
