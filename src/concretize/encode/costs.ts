import { FALSE, holds, type Literal, type Model } from "../../sat/literal.ts";
import type { Logic } from "../../sat/logic.ts";
import type { CostTerm } from "../../sat/objective.ts";

/** A cost that can also be read off a model, whichever of its literals have been made. */
export interface Cost extends CostTerm {
  /** The results of `atLeast` so far, with gaps. */
  readonly made: readonly Literal[];
  costIn(model: Model): number;
}

export interface Option {
  /** All of these hold when the option is taken. */
  readonly when: readonly Literal[];
  readonly weight: number;
}

function allHold(model: Model, literals: readonly Literal[]): boolean {
  for (let index = 0; index < literals.length; index++)
    if (!holds(model, literals[index])) return false;
  return true;
}

/** The weight of whichever option is taken; they exclude each other. Undefined if none can cost anything. */
export function costOfOptions(logic: Logic, options: readonly Option[]): Cost | undefined {
  const costly = options.filter(({ when, weight }) => weight > 0 && !when.includes(FALSE));
  if (costly.length === 0) return undefined;
  const steps =
    costly.length === 1
      ? [costly[0].weight]
      : [...new Set(costly.map(({ weight }) => weight))].sort((a, b) => a - b);
  const literals: Literal[] = [];
  return {
    steps,
    atLeast: (index) =>
      (literals[index] ??= logic.any(
        costly.filter(({ weight }) => weight >= steps[index]).map(({ when }) => logic.all(when)),
      )),
    made: literals,
    costIn: (model) => costly.find(({ when }) => allHold(model, when))?.weight ?? 0,
  };
}

/** `cost` where all of `guards` hold, and nothing elsewhere. */
export function guarded(
  logic: Logic,
  cost: Cost | undefined,
  guards: readonly Literal[],
): Cost | undefined {
  if (cost === undefined || guards.includes(FALSE)) return undefined;
  const literals: Literal[] = [];
  return {
    steps: cost.steps,
    atLeast: (index) => (literals[index] ??= logic.and(logic.all(guards), cost.atLeast(index))),
    made: literals,
    costIn: (model) => (allHold(model, guards) ? cost.costIn(model) : 0),
  };
}
