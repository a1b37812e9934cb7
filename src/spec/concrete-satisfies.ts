import { compilerPackageName, isLanguage, LANGUAGES } from "./compiler-names.ts";
import type { ConcreteEdge, ConcreteSpec } from "./concrete-spec.ts";
import { LINK_OR_RUN } from "./dependency-type.ts";
import { edgeAttributesSatisfy, settingsSatisfy } from "./satisfies.ts";
import { Spec, type SpecEdge } from "./spec.ts";
import { findEdge } from "./traverse.ts";
import { valuesSatisfy, type VariantConstraint } from "./variant.ts";
import { VersionSet } from "./version-set.ts";

/** Whether the recipe of `node` provides a virtual such as `mpi@3`. */
export type Providers = (node: ConcreteSpec, virtual: Spec) => boolean;

/** Before this spec format, edges did not say which virtuals they stand for. */
const FORMAT_WITH_VIRTUALS = 4;

/** Undefined when the node has no such variant. */
function variantHolds(node: ConcreteSpec, wanted: VariantConstraint): boolean | undefined {
  const patched = wanted.name === "patches" && node.patches.length > 0;
  const value = patched ? [...new Set(node.patches)] : node.variants.get(wanted.name);
  if (value === undefined) return undefined;
  if (typeof value === "boolean" && wanted.values.length === 1) return value === wanted.values[0];
  return valuesSatisfy(typeof value === "object" ? value : [value], wanted);
}

/** What a propagated variant reaches. */
function belowButCompilers(root: ConcreteSpec): ConcreteSpec[] {
  const edges = root.traverse().flatMap((node) => node.edges);
  const compilers = new Set(
    edges.flatMap(({ spec, virtuals }) => (virtuals.some(isLanguage) ? spec.hash : [])),
  );
  const below = new Set([root]);
  for (const node of below)
    for (const { spec } of node.edges) if (!compilers.has(spec.hash)) below.add(spec);
  return [...below];
}

/** Neither the name nor the edges of `wanted` are looked at. */
export function nodeSatisfies(node: ConcreteSpec, wanted: Spec): boolean {
  if (wanted.hash && !node.hash.startsWith(wanted.hash)) return false;
  if (!wanted.versions.contains(node.version)) return false;
  if (wanted.variants.size > 0 && !variantsHold(node, wanted)) return false;
  return settingsSatisfy(node, (name) => node.flags[name] ?? [], wanted);
}

function variantsHold(node: ConcreteSpec, { variants }: Spec): boolean {
  for (const variant of variants.values()) {
    const holds = variant.propagate
      ? belowButCompilers(node).every((below) => variantHolds(below, variant) !== false)
      : variantHolds(node, variant);
    if (!holds) return false;
  }
  return true;
}

function legacyCompilerSatisfies({ legacyCompiler }: ConcreteSpec, wanted: SpecEdge): boolean {
  if (!legacyCompiler) return false;
  const spec = new Spec({
    name: compilerPackageName(legacyCompiler.name),
    versions: VersionSet.exactly(legacyCompiler.version),
  });
  if (!edgeAttributesSatisfy({ spec, types: ["build"], virtuals: LANGUAGES }, wanted)) return false;
  const asksLanguage = isLanguage(wanted.spec.name ?? "");
  return asksLanguage ? wanted.spec.versions.isAny : spec.satisfies(wanted.spec);
}

function hasEdge(node: ConcreteSpec, wanted: SpecEdge, providers?: Providers): boolean {
  const { name, versions } = wanted.spec;
  const provides = (provider: ConcreteSpec, virtual: string): boolean =>
    providers?.(provider, new Spec({ name: virtual })) ?? false;
  const matches = (edge: ConcreteEdge): boolean => {
    const standsFor = (virtual: string): boolean =>
      edge.virtuals.includes(virtual) ||
      (node.specFormat < FORMAT_WITH_VIRTUALS && provides(edge.spec, virtual));
    const named = name === undefined || name === edge.spec.name;
    if (!named && !standsFor(name)) return false;
    if (!wanted.virtuals.every(standsFor)) return false;
    if (!wanted.types.every((type) => edge.types.includes(type))) return false;
    return !named && versions.isAny
      ? edgesSatisfy(edge.spec, wanted.spec, providers)
      : concreteSatisfies(edge.spec, wanted.spec, providers);
  };
  return (
    legacyCompilerSatisfies(node, wanted) ||
    findEdge(node.edgesWithBuildTools, wanted.direct ? [] : LINK_OR_RUN, matches) !== undefined
  );
}

function edgesSatisfy(node: ConcreteSpec, wanted: Spec, providers?: Providers): boolean {
  return wanted.edges.every(
    (edge) =>
      (edge.when !== undefined && !concreteSatisfies(node, edge.when, providers)) ||
      hasEdge(node, edge, providers),
  );
}

export function concreteSatisfies(
  node: ConcreteSpec,
  wanted: Spec,
  providers?: Providers,
): boolean {
  const matches =
    wanted.name === undefined || wanted.name === node.name
      ? nodeSatisfies(node, wanted)
      : (providers?.(node, wanted) ?? false);
  return matches && edgesSatisfy(node, wanted, providers);
}
