/* What a condition means on a finished graph. It shares no code with the encoding that it checks. */
import { nodeSatisfies } from "../../spec/concrete-satisfies.ts";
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

const isApart = ({ name, propagate }: VariantConstraint): boolean =>
  name === "patches" || propagate;

function hasAttributes(node: ConcreteSpec, spec: Spec): boolean {
  if (!spec.versions.contains(node.version)) return false;
  if (spec.variants.size === 0) return nodeSatisfies(node, spec);
  for (const variant of spec.variants.values()) {
    if (!isApart(variant)) continue;
    const variants = new Map([...spec.variants].filter(([, one]) => !isApart(one)));
    return nodeSatisfies(node, spec.with({ variants })) && hasPassedValues(node, spec);
  }
  return nodeSatisfies(node, spec);
}

export class Conditions {
  #providers: Map<string, Set<ConcreteSpec>> | undefined;

  /** `named` has, for each root, the names that its request gives with `^`. */
  constructor(
    private readonly nodes: readonly ConcreteSpec[],
    private readonly named: ReadonlyMap<ConcreteSpec, readonly string[]>,
  ) {}

  /** The spec's own name is not looked at. */
  holds(node: ConcreteSpec, spec: Spec): Truth {
    if (!hasAttributes(node, spec)) return false;
    return spec.edges.length === 0 || allOf(spec.edges.map((edge) => this.#hasEdge(node, edge)));
  }

  #providesAnywhere(provider: ConcreteSpec, virtual: string): boolean {
    if (!this.#providers) {
      const providers = (this.#providers = new Map<string, Set<ConcreteSpec>>());
      const note = ({ spec, virtuals }: ConcreteEdge): void =>
        virtuals.forEach((one) => providers.set(one, (providers.get(one) ?? new Set()).add(spec)));
      this.nodes.forEach(({ edges }) => edges.forEach(note));
    }
    return this.#providers.get(virtual)?.has(provider) ?? false;
  }

  #hasEdge(node: ConcreteSpec, wanted: SpecEdge): Truth {
    const applies = wanted.when ? this.holds(node, wanted.when) : true;
    if (applies === false) return true;
    let found: Truth = false;
    const edges = node.edgesWithBuildTools;
    for (let index = 0; index < edges.length; index++) {
      const truth = this.#isEdge(edges[index], wanted);
      if (truth) return true;
      if (truth === undefined) found = undefined;
    }
    const isNamed = !wanted.direct && this.named.get(node)?.includes(wanted.spec.name ?? "");
    return isNamed || applies === undefined ? undefined : found;
  }

  /** With `^`, a provider counts even if it provides the virtual to some other node. */
  #provides({ spec, virtuals }: ConcreteEdge, virtual: string, { direct }: SpecEdge): Truth {
    if (virtuals.includes(virtual)) return true;
    return !direct && this.#providesAnywhere(spec, virtual) ? undefined : false;
  }

  #isEdge(edge: ConcreteEdge, wanted: SpecEdge): Truth {
    const { name = "" } = wanted.spec;
    if (edge.spec.name === name) return this.#leadsAsWanted(edge, wanted);
    return this.#provides(edge, name, wanted) && (wanted.spec.toString() === name || undefined);
  }

  #leadsAsWanted(edge: ConcreteEdge, wanted: SpecEdge): Truth {
    if (wanted.direct && !wanted.types.every((type) => edge.types.includes(type))) return false;
    const provided = wanted.virtuals.map((virtual) => this.#provides(edge, virtual, wanted));
    return allOf([...provided, this.holds(edge.spec, wanted.spec)]);
  }
}
