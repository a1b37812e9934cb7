import type { VariantDeclaration, VariantValue } from "../../recipe/metadata.ts";
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import { Criterion } from "../criteria.ts";
import type { DefinitionOutline } from "../inputs/outline.ts";
import { normalValue } from "../inputs/variant-values.ts";
import { costOfOptions } from "./costs.ts";
import { impose } from "./impose.ts";
import type { Variant } from "./variant.ts";

/** One definition of a variant on one node, with the rules that hold where it applies. */
export class Definition {
  readonly declaration: VariantDeclaration;
  /** The values that the recipe names, best first. */
  readonly ranked: readonly VariantValue[];
  /** A literal for each set of values that cannot be combined with another, of which one holds. */
  #sets: { group: number; inUse: Map<unknown, Literal> } | undefined;

  constructor(
    private readonly variant: Variant,
    { declaration, ranked }: DefinitionOutline,
    private readonly when: Spec,
    /** The node is present, and this is the last definition whose condition holds. */
    readonly applies: Literal,
    /** From the request, or else config, or else the recipe. */
    readonly defaults: readonly VariantValue[],
  ) {
    this.declaration = declaration;
    this.ranked = ranked;
  }

  allows(value: VariantValue): boolean {
    return this.declaration.values === null || this.ranked.includes(value);
  }

  /** Values from different sets cannot be combined, and "none" is a set by itself. */
  separate(value: VariantValue, literal: Literal): void {
    const { node, problem } = this.variant.owner;
    const { multi, disjointSets } = this.declaration;
    if (multi && !disjointSets && !this.ranked.includes("none")) return;
    const set =
      !multi || value === "none"
        ? value
        : disjointSets?.find((values) => values.some((one) => normalValue(one) === value));
    const { group, inUse } = (this.#sets ??= {
      group: problem.solver.newExclusiveGroup(),
      inUse: new Map<unknown, Literal>(),
    });
    if (!inUse.has(set)) inUse.set(set, problem.solver.newMember(group));
    const fact = { kind: "disjointValues", name: node.name, subject: this.declaration } as const;
    problem.rule(fact, [not(this.#active), not(literal), inUse.get(set) as Literal]);
  }

  encode(): void {
    const { variant, declaration, applies } = this;
    const { node, problem } = variant.owner;
    const active = this.#active;
    const options = variant.optionsFrom(this.defaults);
    const unlisted = declaration.values === null ? variant.isSet.literal : FALSE;
    problem.solver.addClause([not(active), unlisted, ...options]);
    for (let index = 0; declaration.multi && index < this.defaults.length; index++) {
      const literal = variant.has(this.defaults[index]);
      problem.choose(active, [literal, not(literal)]);
      const dropped = costOfOptions(problem.logic, [{ when: [applies, not(literal)], weight: 1 }]);
      node.charge(dropped, Criterion.droppedDefaults, Criterion.rootDroppedDefaults);
    }
    problem.choose(active, options);
    if (declaration.sticky) {
      const fact = { kind: "sticky", name: node.name, subject: declaration } as const;
      for (const value of this.defaults)
        problem.rule(fact, [not(active), variant.isSet.literal, variant.has(value)]);
    }
    if (declaration.conditionalValues) this.#encodeConditionalValues();
    if (this.when.variants.size > 0) this.#creditCondition();
  }

  get #active(): Literal {
    const { node, problem } = this.variant.owner;
    return node.reused === FALSE ? this.applies : problem.logic.and(this.applies, node.built);
  }

  #encodeConditionalValues(): void {
    const { variant, declaration } = this;
    const { node, problem } = variant.owner;
    for (const subject of declaration.conditionalValues ?? []) {
      const fact = {
        kind: "valueCondition",
        name: node.name,
        subject,
        variant: declaration,
      } as const;
      const literal = problem.logic.and(this.#active, variant.has(normalValue(subject.value)));
      if (subject.when === null) problem.rule(fact, [not(literal)]);
      else
        impose(
          node,
          problem.inputs.specs.condition(subject.when),
          fact,
          { literal },
          "requirement",
        );
    }
  }

  /** Setting a variant that exists only with `+x` sets `+x` as well. */
  #creditCondition(): void {
    const { problem, variants } = this.variant.owner;
    for (const { name, values } of this.when.variants.values()) {
      const other = variants.named(name);
      for (const value of values.map(normalValue)) {
        const isFreeAnyway = other.resolved.every(
          ({ defaults, declaration }) =>
            defaults.includes(value) && declaration.when === "" && !declaration.sticky,
        );
        if (isFreeAnyway) continue;
        const ground = this.variant.isSet.literal;
        other.credit(value, { literal: problem.logic.and(ground, this.#active), ground });
      }
    }
  }
}
