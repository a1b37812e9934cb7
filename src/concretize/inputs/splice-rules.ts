import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import type { SolverInputs } from "./solver-inputs.ts";

/** A build of the recipe may replace `old` if it satisfies any of these. */
export function replacementConditions(
  recipe: RecipeMetadata | undefined,
  old: ConcreteSpec,
  { policy, specs }: SolverInputs,
): Spec[] {
  if (!policy.splicesAutomatically || !recipe?.splices) return [];
  return recipe.splices.flatMap(({ target, when, matchVariants = [] }) => {
    const [replaced, condition] = [specs.spec(target), specs.condition(when)];
    if (!old.satisfies(replaced)) return [];
    const names =
      matchVariants === "*"
        ? recipe.variants.flatMap(({ name, multi }) => (multi ? [] : name))
        : matchVariants;
    const variants = new Map(condition.variants);
    for (const name of names) {
      const value = old.variants.get(name);
      if (value === undefined || variants.has(name) || replaced.variants.has(name)) continue;
      const exact = typeof value === "object";
      variants.set(name, { name, values: exact ? value : [value], exact, propagate: false });
    }
    return condition.with({ variants });
  });
}
