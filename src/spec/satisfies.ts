import { LINK_OR_RUN } from "./dependency-type.ts";
import { flagsIn, type FlagName } from "./flags.ts";
import type { Spec, SpecEdge } from "./spec.ts";
import { targetSatisfies } from "./targets.ts";
import { findEdge, type GraphEdge } from "./traverse.ts";
import { variantSatisfies, type VariantConstraint } from "./variant.ts";

type Settings = Pick<Spec, "namespace" | "platform" | "os" | "target">;

const settingSatisfies = (value: string | undefined, wanted: string | undefined): boolean =>
  wanted === undefined || value === wanted || (wanted === "*" && value !== undefined);

/** The part of matching that is the same for abstract and concrete nodes. */
export function settingsSatisfy(
  node: Settings,
  flagsOf: (name: FlagName) => readonly string[],
  wanted: Spec,
): boolean {
  if (node.namespace && !settingSatisfies(node.namespace, wanted.namespace)) return false;
  if (!settingSatisfies(node.platform, wanted.platform)) return false;
  if (!settingSatisfies(node.os, wanted.os)) return false;
  if (wanted.target && !(node.target && targetSatisfies(node.target, wanted.target))) return false;
  if (wanted.flags.size === 0) return true;
  for (const [name, groups] of wanted.flags) {
    const flags = flagsOf(name);
    if (!flagsIn(groups).every((flag) => flags.includes(flag))) return false;
  }
  return true;
}

export function edgeAttributesSatisfy(edge: GraphEdge<unknown>, wanted: SpecEdge): boolean {
  return (
    wanted.types.every((type) => edge.types.includes(type)) &&
    wanted.virtuals.every((virtual) => edge.virtuals.includes(virtual))
  );
}

/** Whether no node of `spec` says something that goes against a propagated variant. */
function allowsPropagated(spec: Spec, propagated: VariantConstraint): boolean {
  const own = spec.variants.get(propagated.name);
  if (own && !variantSatisfies(own, propagated)) return false;
  return spec.edges.every((edge) => allowsPropagated(edge.spec, propagated));
}

function variantsSatisfy(spec: Spec, wanted: Spec): boolean {
  for (const variant of wanted.variants.values()) {
    const own = spec.variants.get(variant.name);
    // `++x` holds for a package without the variant, so it does not promise `+x`.
    const holds = variant.propagate
      ? (own?.propagate && variantSatisfies(own, variant)) || allowsPropagated(spec, variant)
      : own !== undefined && !own.propagate && variantSatisfies(own, variant);
    if (!holds) return false;
  }
  return true;
}

function edgeSatisfies(edge: SpecEdge, wanted: SpecEdge): boolean {
  if (edge.when && !wanted.when?.satisfies(edge.when)) return false;
  if (!edgeAttributesSatisfy(edge, wanted)) return false;
  const { name, versions } = wanted.spec;
  if (name === undefined || name === edge.spec.name) return specSatisfies(edge.spec, wanted.spec);
  return edge.virtuals.includes(name) && versions.isAny && edgesSatisfy(edge.spec, wanted.spec);
}

function edgesSatisfy(spec: Spec, wanted: Spec): boolean {
  return wanted.edges.every(
    (edge) =>
      (edge.when !== undefined && !spec.intersects(edge.when)) ||
      findEdge(spec.edges, edge.direct ? [] : LINK_OR_RUN, (own) => edgeSatisfies(own, edge)),
  );
}

export function specSatisfies(spec: Spec, wanted: Spec): boolean {
  return (
    (!spec.name || !wanted.name || spec.name === wanted.name) &&
    (!wanted.hash || (spec.hash ?? "").startsWith(wanted.hash)) &&
    spec.versions.satisfies(wanted.versions) &&
    variantsSatisfy(spec, wanted) &&
    settingsSatisfy(spec, (name) => flagsIn(spec.flags.get(name)), wanted) &&
    edgesSatisfy(spec, wanted)
  );
}
