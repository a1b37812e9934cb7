/* What a condition means on a finished graph. It shares no code with the encoding that it checks. */
import type { ConcreteEdge, ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec, SpecEdge } from "../../spec/spec.ts";
import type { VariantConstraint } from "../../spec/variant.ts";
import type { Requirement } from "../inputs/policy.ts";
import { normalValue, valuesOn } from "../inputs/variant-values.ts";

/** Undefined where the graph cannot tell, as it does not record which version of a virtual was meant. */
export type Truth = boolean | undefined;

export const allOf = (truths: readonly Truth[]): Truth =>
  truths.includes(false) ? false : truths.includes(undefined) ? undefined : true;
export const anyOf = (truths: readonly Truth[]): Truth =>
  truths.includes(true) ? true : truths.includes(undefined) ? undefined : false;

/** Whether a node keeps a rule, given what `holds` of it. What cannot be told breaks no rule. */
export function isMet(
  { kind, when, below, members }: Requirement,
  holds: (spec: Spec) => Truth,
): boolean {
  if (kind === "prefer" || below || (when && holds(when) !== true)) return true;
  const truths = members.map(holds);
  const met = truths.filter((truth) => truth === true).length;
  if (kind === "conflict") return met === 0;
  return truths.some((truth) => truth !== false) && (kind === "any_of" || met < 2);
}

/** `++x` asks of the node itself only that it has the value, if it has the variant. */
function hasPassedValues(node: ConcreteSpec, { variants }: Spec): boolean {
  for (const { name, values, propagate } of variants.values()) {
    const own = propagate ? valuesOn(node, name) : [];
    if (own.length > 0 && !values.every((value) => own.includes(normalValue(value)))) return false;
  }
  return true;
}

/** The spec without what `holds` looks at by itself. */
function attributesOf(spec: Spec): Spec {
  const isApart = ({ name, propagate }: VariantConstraint): boolean =>
    name === "patches" || propagate;
  const hasMore = spec.variants.size > 0 && [...spec.variants.values()].some(isApart);
  if (spec.name === undefined && spec.edges.length === 0 && !hasMore) return spec;
  const variants = hasMore
    ? new Map([...spec.variants].filter(([, one]) => !isApart(one)))
    : spec.variants;
  return spec.with({ name: undefined, edges: [], variants });
}

export class Conditions {
  #provided: Map<ConcreteSpec, Set<string>> | undefined;

  /** `named` has, for each root, the names that its request gives with `^`. */
  constructor(
    private readonly nodes: readonly ConcreteSpec[],
    private readonly named: ReadonlyMap<ConcreteSpec, readonly string[]>,
  ) {}

  /** The spec's own name is not looked at. */
  holds(node: ConcreteSpec, spec: Spec): Truth {
    if (!node.satisfies(attributesOf(spec)) || !hasPassedValues(node, spec)) return false;
    return spec.edges.length === 0 || allOf(spec.edges.map((edge) => this.#hasEdge(node, edge)));
  }

  #providesAnywhere(provider: ConcreteSpec, virtual: string): boolean {
    if (!this.#provided) {
      const provided = (this.#provided = new Map<ConcreteSpec, Set<string>>());
      for (const { spec, virtuals } of this.nodes.flatMap(({ edges }) => edges))
        for (const one of virtuals)
          provided.set(spec, (provided.get(spec) ?? new Set<string>()).add(one));
    }
    return this.#provided.get(provider)?.has(virtual) ?? false;
  }

  #hasEdge(node: ConcreteSpec, wanted: SpecEdge): Truth {
    const applies = wanted.when ? this.holds(node, wanted.when) : true;
    if (applies === false) return true;
    const found = anyOf(node.edgesWithBuildTools.map((edge) => this.#isEdge(edge, wanted)));
    const isNamed = !wanted.direct && this.named.get(node)?.includes(wanted.spec.name ?? "");
    return found || (isNamed || applies === undefined ? undefined : found);
  }

  #isEdge({ spec, types, virtuals }: ConcreteEdge, wanted: SpecEdge): Truth {
    const { name = "" } = wanted.spec;
    // With `^`, a provider counts even if it provides the virtual to some other node.
    const provides = (virtual: string): Truth =>
      virtuals.includes(virtual) ||
      (!wanted.direct && this.#providesAnywhere(spec, virtual) ? undefined : false);
    if (spec.name !== name) return provides(name) && (wanted.spec.toString() === name || undefined);
    if (wanted.direct && !wanted.types.every((type) => types.includes(type))) return false;
    return allOf([...wanted.virtuals.map(provides), this.holds(spec, wanted.spec)]);
  }
}
