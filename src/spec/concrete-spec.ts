import { concreteSatisfies, type Providers } from "./concrete-satisfies.ts";
import { canonicalTypes, hasAnyType, LINK_OR_RUN, type DependencyType } from "./dependency-type.ts";
import type { FlagName } from "./flags.ts";
import { hashNodeJson } from "./node-hash.ts";
import { describeNode, SPEC_FORMAT, type NodeJson } from "./node-json.ts";
import { compareText, sortedUnique } from "./sorting.ts";
import { asSpec, type Spec } from "./spec.ts";
import { findEdge, traverseNodes, type TraverseOptions } from "./traverse.ts";
import type { VariantValue } from "./variant.ts";
import type { Version } from "./version.ts";

export type { Providers };

export interface ConcreteEdge {
  readonly spec: ConcreteSpec;
  readonly types: readonly DependencyType[];
  readonly virtuals: readonly string[];
}

export interface External {
  readonly path?: string;
  readonly modules?: readonly string[];
  readonly extraAttributes: Readonly<Record<string, unknown>>;
}

/** Before spec format 5 the compiler was an attribute of a node, not a dependency. */
export interface LegacyCompiler {
  readonly name: string;
  readonly version: Version;
}

export interface ConcreteFields {
  readonly name: string;
  readonly namespace: string;
  readonly version: Version;
  /** Without "patches". */
  readonly variants?: ReadonlyMap<string, VariantValue>;
  /** Their sha256 checksums, in the order applied. */
  readonly patches?: readonly string[];
  readonly flags?: Readonly<Partial<Record<FlagName, readonly string[]>>>;
  readonly platform: string;
  readonly os: string;
  readonly target: string;
  readonly external?: External;
  readonly packageHash?: string;
  /** The format in which the node was first written. */
  readonly specFormat?: number;
  readonly legacyCompiler?: LegacyCompiler;
  /** For a spliced node, the node that was actually built. */
  readonly buildSpec?: ConcreteSpec;
  readonly edges?: readonly ConcreteEdge[];
  /** Computed on first use unless given. */
  readonly hash?: string;
  /** What a file said about the node, so that writing it back loses nothing. */
  readonly recorded?: NodeJson;
}

const TYPE_WEIGHTS = { link: 1, run: 2, build: 4, test: 8 };

const weightOf = ({ types }: ConcreteEdge): number =>
  types.reduce((sum, type) => sum + TYPE_WEIGHTS[type], 0);

/** The order of edges is part of the hash. */
function canonicalEdges(edges: readonly ConcreteEdge[]): ConcreteEdge[] {
  return edges
    .map(({ spec, types, virtuals }) => ({
      spec,
      types: canonicalTypes(types),
      virtuals: sortedUnique(virtuals),
    }))
    .sort((a, b) => compareText(a.spec.name, b.spec.name) || weightOf(a) - weightOf(b));
}

/** A fully decided package in a graph, named by its hash. Immutable. */
export class ConcreteSpec {
  readonly name: string;
  readonly namespace: string;
  readonly version: Version;
  readonly variants: ReadonlyMap<string, VariantValue>;
  readonly patches: readonly string[];
  readonly flags: Readonly<Partial<Record<FlagName, readonly string[]>>>;
  readonly platform: string;
  readonly os: string;
  readonly target: string;
  readonly external?: External;
  readonly packageHash?: string;
  readonly specFormat: number;
  readonly legacyCompiler?: LegacyCompiler;
  readonly buildSpec?: ConcreteSpec;
  /** Sorted by name. */
  readonly edges: readonly ConcreteEdge[];
  // Private, so that `create({ ...node, edges })` makes a new node with a hash of its own.
  readonly #recorded: NodeJson | undefined;
  #hash: string | undefined;

  private constructor(fields: ConcreteFields) {
    this.name = fields.name;
    this.namespace = fields.namespace;
    this.version = fields.version;
    this.variants = fields.variants ?? new Map();
    this.patches = fields.patches ?? [];
    this.flags = fields.flags ?? {};
    this.platform = fields.platform;
    this.os = fields.os;
    this.target = fields.target;
    this.external = fields.external;
    this.packageHash = fields.packageHash;
    this.specFormat = fields.specFormat ?? SPEC_FORMAT;
    this.legacyCompiler = fields.legacyCompiler;
    this.buildSpec = fields.buildSpec;
    this.edges = canonicalEdges(fields.edges ?? []);
    this.#recorded = fields.recorded;
    this.#hash = fields.hash;
  }

  static create(fields: ConcreteFields): ConcreteSpec {
    return new ConcreteSpec(fields);
  }

  get hash(): string {
    return this.#hash ?? this.#hashGraph();
  }

  get recorded(): NodeJson | undefined {
    return this.#recorded;
  }

  /** Its edges and, for a spliced node, which has none to build tools, those of what was built. */
  get edgesWithBuildTools(): readonly ConcreteEdge[] {
    const tools = this.buildSpec?.edges.filter((edge) => !hasAnyType(edge, LINK_OR_RUN));
    return tools ? [...this.edges, ...tools] : this.edges;
  }

  /** Without `providers`, a virtual matches only by the name on an edge, never by version. */
  satisfies(spec: Spec | string, providers?: Providers): boolean {
    return concreteSatisfies(this, asSpec(spec), providers);
  }

  traverse(options?: TraverseOptions): ConcreteSpec[] {
    return traverseNodes<ConcreteSpec>([this], options);
  }

  /** This node, a direct dependency or a link or run dependency further down; nearest first. */
  find(nameOrVirtual: string): ConcreteSpec | undefined {
    const matches = ({ spec, virtuals }: ConcreteEdge): boolean =>
      spec.name === nameOrVirtual || virtuals.includes(nameOrVirtual);
    if (this.name === nameOrVirtual) return this;
    const tool = this.edges.find((edge) => edge.types.includes("build") && matches(edge));
    return (tool ?? findEdge(this.edges, LINK_OR_RUN, matches))?.spec;
  }

  /** The direct dependency that provides "c", "cxx" or "fortran". */
  compilerFor(language: string): ConcreteSpec | undefined {
    return this.edgesWithBuildTools.find((edge) => edge.virtuals.includes(language))?.spec;
  }

  toString(): string {
    return `${this.name}@${this.version}/${this.hash}`;
  }

  /** Hashes from the leaves up, so that no depth of graph overflows the stack. */
  #hashGraph(): string {
    const stack: ConcreteSpec[] = [this];
    let hash = "";
    for (let node = stack.at(-1); node; node = stack.at(-1)) {
      const height = stack.length;
      if (node.#hash === undefined) {
        for (const { spec } of node.edges) if (spec.#hash === undefined) stack.push(spec);
      }
      if (stack.length > height) continue;
      hash = node.#hash ??= hashNodeJson(describeNode(node));
      stack.pop();
    }
    return hash;
  }
}
