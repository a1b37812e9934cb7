import type { ConcreteEdge, ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasAnyType, LINK_OR_RUN } from "../spec/dependency-type.ts";

export interface Replacement {
  readonly builtWith: ConcreteSpec;
  readonly deployedWith: ConcreteSpec;
}

const edgesBelow = (root: ConcreteSpec): ConcreteEdge[] =>
  root
    .traverse({ types: LINK_OR_RUN })
    .flatMap(({ edges }) => edges.filter((edge) => hasAnyType(edge, LINK_OR_RUN)));

const asBuilt = (node: ConcreteSpec): string => (node.buildSpec ?? node).hash;

/**
 * What a spliced node runs with that it was not built with, at any depth. A dependency that was
 * merely rewired on the way down is still the build it was, and does not count.
 */
export function replacedDependencies(node: ConcreteSpec): Replacement[] {
  if (!node.buildSpec) return [];
  const deployed = edgesBelow(node);
  const kept = new Set(deployed.map(({ spec }) => asBuilt(spec)));
  const replacements = new Map<string, Replacement>();
  for (const { spec: builtWith, virtuals } of edgesBelow(node.buildSpec)) {
    if (kept.has(asBuilt(builtWith))) continue;
    const successor =
      deployed.find(({ spec }) => spec.name === builtWith.name) ??
      deployed.find((edge) => edge.virtuals.some((virtual) => virtuals.includes(virtual)));
    if (successor) replacements.set(builtWith.hash, { builtWith, deployedWith: successor.spec });
  }
  return [...replacements.values()];
}
