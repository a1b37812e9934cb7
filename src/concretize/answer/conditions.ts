/* What a condition means on a finished graph. It shares no code with the encoding that it checks. */
import type { ConcreteEdge, ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec, SpecEdge } from "../../spec/spec.ts";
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

export class Conditions {
  readonly #attributes = new Map<Spec, Spec>();
  readonly #provided = new Map<ConcreteSpec, Set<string>>();

  /** `named` has, for each root, the names that its request gives with `^`. */
  constructor(
    nodes: Iterable<ConcreteSpec>,
    private readonly named: ReadonlyMap<ConcreteSpec, readonly string[]>,
  ) {
    for (const { spec, virtuals } of [...nodes].flatMap(({ edges }) => edges)) {
      for (const virtual of virtuals)
        this.#provided.set(spec, (this.#provided.get(spec) ?? new Set<string>()).add(virtual));
    }
  }

  /** The spec's own name is not looked at. */
  holds(node: ConcreteSpec, spec: Spec): Truth {
    const onEdges =
      spec.edges.length === 0 || allOf(spec.edges.map((edge) => this.#hasEdge(node, edge)));
    return (
      onEdges !== false &&
      node.satisfies(this.#attributesOf(spec)) &&
      hasPassedValues(node, spec) &&
      onEdges
    );
  }

  #attributesOf(spec: Spec): Spec {
    if (spec.name === undefined && spec.edges.length === 0 && spec.variants.size === 0) return spec;
    let attributes = this.#attributes.get(spec);
    if (attributes === undefined) {
      const variants = new Map(
        [...spec.variants].filter(([name, { propagate }]) => name !== "patches" && !propagate),
      );
      this.#attributes.set(
        spec,
        (attributes = spec.with({ name: undefined, edges: [], variants })),
      );
    }
    return attributes;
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
      (!wanted.direct && this.#provided.get(spec)?.has(virtual) ? undefined : false);
    if (spec.name !== name) return provides(name) && (wanted.spec.toString() === name || undefined);
    if (wanted.direct && !wanted.types.every((type) => types.includes(type))) return false;
    return allOf([...wanted.virtuals.map(provides), this.holds(spec, wanted.spec)]);
  }
}
