/*
 * A recipe that a solve has not read can change the answer in one way: by coming to provide a
 * virtual, or to be a compiler. A new provider costs something, so it loses to an answer that has no
 * cost of that rank or a higher one, unless config puts it first or it exists already.
 */
import { traverseNodes } from "../spec/traverse.ts";
import type { Concretized } from "./concretize.ts";
import { BUILT, Criterion } from "./criteria.ts";
import { listedProviders } from "./inputs/provider-order.ts";
import type { SolverInputs } from "./inputs/solver-inputs.ts";
import { FORTRAN_RUNTIME } from "./languages.ts";

/**
 * The unread recipes that an edit could make part of a better answer; undefined if that is true of
 * any. `virtuals` are those that config speaks of, and `existing` names all that could be reused.
 */
export function rivalRecipes(
  { roots, costs }: Pick<Concretized, "roots" | "costs">,
  { policy, catalog }: SolverInputs,
  virtuals: readonly string[],
  existing: readonly string[],
): string[] | undefined {
  const priorities = costs.flatMap((one) => [...one.keys()]);
  const usesRuntime = traverseNodes(roots).some(({ edges }) =>
    edges.some((edge) => edge.virtuals.includes(FORTRAN_RUNTIME)),
  );
  const rank = (usesRuntime ? Criterion.runtimeProviders : Criterion.providers) + BUILT;
  if (priorities.some((priority) => priority >= rank)) return undefined;
  const favourites = virtuals.flatMap((virtual) =>
    listedProviders(virtual, policy)
      .slice(0, 1)
      .filter((name) => !catalog.providersOf(virtual).includes(name)),
  );
  return [...favourites, ...existing];
}
