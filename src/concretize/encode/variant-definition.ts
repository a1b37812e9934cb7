import type { VariantDeclaration, VariantValue } from "../../recipe/metadata.ts";
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import { Criterion } from "../criteria.ts";
import { normalValue } from "../inputs/variant-values.ts";
import { costOfOptions } from "./costs.ts";
import { impose } from "./impose.ts";
import type { Variant } from "./variant.ts";

export interface Definition {
  readonly declaration: VariantDeclaration;
  /** The node is present, and this is the last definition whose condition holds. */
  readonly applies: Literal;
  /** The values that the recipe names, best first. */
  readonly ranked: readonly VariantValue[];
  /** From the request, or else config, or else the recipe. */
  readonly defaults: readonly VariantValue[];
}

/** Values from different sets cannot be combined, and "none" is a set by itself. */
function encodeDisjointValues(
  variant: Variant,
  { declaration, ranked }: Definition,
  active: Literal,
): void {
  const { node, problem } = variant.owner;
  const listed = declaration.multi
    ? (declaration.disjointSets ?? [ranked]).map((set) => set.filter((value) => value !== "none"))
    : ranked.map((value) => [value]);
  const sets = [...listed, declaration.multi && ranked.includes("none") ? ["none"] : []].filter(
    (set) => set.length > 0,
  );
  if (sets.length < 2) return;
  const group = problem.solver.newExclusiveGroup();
  const fact = { kind: "disjointValues", name: node.name, subject: variant.name } as const;
  for (const set of sets) {
    const inUse = problem.solver.newMember(group);
    for (const value of set)
      problem.rule(fact, [not(active), not(variant.has(normalValue(value))), inUse]);
  }
}

function encodeConditionalValues(
  variant: Variant,
  { declaration }: Definition,
  active: Literal,
): void {
  const { node, problem } = variant.owner;
  for (const subject of declaration.conditionalValues ?? []) {
    const fact = {
      kind: "valueCondition",
      name: node.name,
      subject,
      variant: declaration,
    } as const;
    const chosen = problem.logic.and(active, variant.has(normalValue(subject.value)));
    if (subject.when === null) problem.rule(fact, [not(chosen)]);
    else
      impose(
        node,
        problem.setting.specs.condition(subject.when),
        fact,
        { literal: chosen },
        "requirement",
      );
  }
}

/** Setting a variant that exists only with `+x` sets `+x` as well. */
function creditCondition(variant: Variant, { declaration }: Definition, active: Literal): void {
  const { problem, variants } = variant.owner;
  for (const { name, values } of problem.setting.specs
    .condition(declaration.when)
    .variants.values()) {
    const other = variants.named(name);
    for (const value of values.map(normalValue)) {
      const isFreeAnyway = other.resolved.every(
        ({ defaults, declaration }) =>
          defaults.includes(value) && declaration.when === "" && !declaration.sticky,
      );
      if (isFreeAnyway) continue;
      const ground = variant.isSet.literal;
      other.credit(value, { literal: problem.logic.and(ground, active), ground });
    }
  }
}

/** The rules that hold where one definition of a variant applies. */
export function encodeDefinition(variant: Variant, definition: Definition): void {
  const { node, problem } = variant.owner;
  const { solver, logic } = problem;
  const { declaration, applies, defaults, ranked } = definition;
  const active = node.reused === FALSE ? applies : logic.and(applies, node.built);
  const isOpenEnded = declaration.values === null;
  const defaultLiterals = defaults.map((value) => variant.has(value));
  const options = [
    ...defaultLiterals,
    ...(isOpenEnded ? variant.values.values() : ranked.map((value) => variant.has(value))),
  ];
  solver.addClause([not(active), ...options, isOpenEnded ? variant.isSet.literal : FALSE]);
  if (declaration.multi) {
    for (const literal of defaultLiterals) {
      const either = [literal, not(literal)];
      problem.choose(active, either);
      const dropped = costOfOptions(logic, [{ when: [applies, not(literal)], weight: 1 }]);
      node.charge(dropped, Criterion.droppedDefaults, Criterion.rootDroppedDefaults);
    }
  }
  problem.choose(active, options);
  if (declaration.sticky) {
    const fact = { kind: "sticky", name: node.name, subject: declaration } as const;
    for (const literal of defaultLiterals)
      problem.rule(fact, [not(active), variant.isSet.literal, literal]);
  }
  if (!variant.isSingleValued) encodeDisjointValues(variant, definition, active);
  encodeConditionalValues(variant, definition, active);
  creditCondition(variant, definition, active);
}
