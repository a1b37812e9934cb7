/* Which builds of an upgrade could be copies of the old ones instead. */
import type { ConcreteEdge, ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasAnyType, LINK_OR_RUN } from "../spec/dependency-type.ts";
import { rewriteGraph } from "../spec/rewrite-graph.ts";
import { rewired } from "../spec/splice.ts";
import { traverseNodes } from "../spec/traverse.ts";
import type { Lockfile } from "./lockfile.ts";
import { edgeLike, isConfiguredAlike, pairBuilds } from "./pair-builds.ts";
import { withRoots } from "./rewrite-nodes.ts";
import { isBuiltWithSame } from "./spare-builds.ts";

export interface RewiringRules {
  readonly isInstalled: (node: ConcreteSpec) => boolean;
  /** Whether a change of this build dependency is a reason to build again. */
  readonly counts: (dependency: ConcreteSpec) => boolean;
}

export interface Candidate {
  /** The hash that it has in the upgraded lockfile. */
  readonly key: string;
  /** The old build, rewired. */
  readonly node: ConcreteSpec;
}

const loadedNames = (edges: readonly ConcreteEdge[]): string =>
  edges.flatMap((edge) => (hasAnyType(edge, LINK_OR_RUN) ? edge.spec.name : [])).join();

/** An upgraded lockfile, in which each candidate is rewired until it is ruled out. */
export class Rewiring {
  /** The old build of each candidate, by its key. */
  readonly #builds = new Map<string, ConcreteSpec>();
  readonly #accepted = new Set<string>();

  constructor(
    before: Lockfile,
    private readonly after: Lockfile,
    private readonly rules: RewiringRules,
  ) {
    // Another environment's lockfile names these, and a second build beside one would clash with it.
    const included = new Set(
      traverseNodes([...after.included.values()].flat().map(({ node }) => node)).map(
        ({ hash }) => hash,
      ),
    );
    for (const { before: old, after: node } of pairBuilds(before.roots, after.roots).reverse()) {
      const isCandidate =
        !node.external &&
        !included.has(node.hash) &&
        !node.buildSpec &&
        !node.variants.has("dev_path") &&
        rules.isInstalled(old) &&
        isConfiguredAlike(old, node) &&
        loadedNames(old.edges) === loadedNames(node.edges) &&
        isBuiltWithSame(old, node, rules.counts);
      if (isCandidate) this.#builds.set(node.hash, old);
    }
  }

  accept({ key }: Candidate): void {
    this.#accepted.add(key);
  }

  ruleOut({ key }: Candidate): void {
    this.#builds.delete(key);
  }

  /** The lockfile as it stands, and the candidates in it that are still open, dependencies first. */
  current(): { lockfile: Lockfile; open: Candidate[] } {
    const open: Candidate[] = [];
    const roots = this.after.roots.map(({ node }) => node);
    const nodes = rewriteGraph(roots, (rebuilt, { hash: key }) => {
      const old = this.#builds.get(key);
      if (!old || this.rules.isInstalled(rebuilt)) return undefined;
      const node = rewired(old, (edge) => (edgeLike(edge, rebuilt) ?? edge).spec);
      if (node.buildSpec && node !== old && !this.#accepted.has(key)) open.push({ key, node });
      return node;
    });
    return { lockfile: withRoots(this.after, nodes), open };
  }
}
