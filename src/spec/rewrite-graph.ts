import { ConcreteSpec } from "./concrete-spec.ts";
import { traverseNodes } from "./traverse.ts";

/** Gets a node whose dependencies are rewritten already, and what it was before. */
export type Rewrite = (node: ConcreteSpec, original: ConcreteSpec) => ConcreteSpec | undefined;

/** The new roots. The changed nodes, and all that depend on them, get new hashes. */
export function rewriteGraph(roots: readonly ConcreteSpec[], rewrite: Rewrite): ConcreteSpec[] {
  const replaced = new Map<string, ConcreteSpec>();
  const current = (node: ConcreteSpec): ConcreteSpec => replaced.get(node.hash) ?? node;
  for (const original of traverseNodes(roots, { order: "post" })) {
    const edges = original.edges.map((edge) => ({ ...edge, spec: current(edge.spec) }));
    const isAbove = original.edges.some(({ spec }) => replaced.has(spec.hash));
    const relinked = isAbove ? ConcreteSpec.create({ ...original, edges }) : original;
    const node = rewrite(relinked, original) ?? relinked;
    if (node !== original) replaced.set(original.hash, node);
  }
  return roots.map(current);
}
