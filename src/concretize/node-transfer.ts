/* Concrete specs as JSON, for another thread or a later command. Each node crosses once, and comes back as the object that left. */
import { ConcreteSpec, type ConcreteEdge, type ConcreteFields } from "../spec/concrete-spec.ts";
import type { VariantValue } from "../spec/variant.ts";
import { Version } from "../spec/version.ts";

interface PackedNode extends Omit<
  ConcreteFields,
  "version" | "variants" | "edges" | "buildSpec" | "legacyCompiler"
> {
  readonly hash: string;
  readonly version: string;
  readonly variants: readonly (readonly [name: string, value: VariantValue])[];
  readonly edges: readonly (Omit<ConcreteEdge, "spec"> & { readonly spec: string })[];
  readonly buildSpec?: string;
  readonly legacyCompiler?: { readonly name: string; readonly version: string };
}

/** The hashes of some nodes, and those nodes below them that the other side lacks, children first. */
export interface PackedNodes {
  readonly hashes: readonly string[];
  readonly news: readonly PackedNode[];
}

/** One end of a channel. */
export class NodeTransfer {
  /** The hashes that the other end has. */
  readonly #crossed = new Set<string>();

  /** Several channels may share `known`, and so one object for each hash. */
  constructor(private readonly known = new Map<string, ConcreteSpec>()) {}

  pack(nodes: readonly ConcreteSpec[]): PackedNodes {
    const news: PackedNode[] = [];
    const add = (node: ConcreteSpec): string => {
      const { hash, version, edges, buildSpec, legacyCompiler } = node;
      if (this.#crossed.has(hash)) return hash;
      this.#crossed.add(hash);
      this.known.set(hash, node);
      const packed = {
        ...node,
        hash,
        version: String(version),
        variants: [...node.variants],
        edges: edges.map((edge) => ({ ...edge, spec: add(edge.spec) })),
        buildSpec: buildSpec && add(buildSpec),
        legacyCompiler: legacyCompiler && {
          ...legacyCompiler,
          version: String(legacyCompiler.version),
        },
      };
      news.push(packed);
      return hash;
    };
    return { hashes: nodes.map(add), news };
  }

  unpack({ hashes, news }: PackedNodes): ConcreteSpec[] {
    const nodeOf = (hash: string): ConcreteSpec => this.known.get(hash) as ConcreteSpec;
    for (const packed of news) {
      const { hash, version, edges, buildSpec, legacyCompiler } = packed;
      this.#crossed.add(hash);
      if (this.known.has(hash)) continue;
      const node = ConcreteSpec.create({
        ...packed,
        version: Version.parse(version),
        variants: new Map(packed.variants),
        edges: edges.map((edge) => ({ ...edge, spec: nodeOf(edge.spec) })),
        buildSpec: buildSpec === undefined ? undefined : nodeOf(buildSpec),
        legacyCompiler: legacyCompiler && {
          ...legacyCompiler,
          version: Version.parse(legacyCompiler.version),
        },
      });
      this.known.set(hash, node);
    }
    return hashes.map(nodeOf);
  }
}
