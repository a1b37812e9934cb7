/* Gives locked packages the hashes of their present recipes, and keeps their versions and variants. */
import {
  hasChangedRecipe,
  withRenewedHashes,
  type PatchingCatalog,
} from "../concretize/changed-recipes.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { nodesToStore } from "../spec/spec-json.ts";
import { traverseNodes } from "../spec/traverse.ts";
import type { GroupRequest, Revise, Solve } from "./solve-groups.ts";
import { holdingStill } from "./upgrade.ts";

export interface RenewalInputs {
  readonly catalog: PatchingCatalog;
  /** Whether these nodes have the variants and dependencies that their recipes declare. */
  readonly fitRecipes: (request: GroupRequest, nodes: readonly ConcreteSpec[]) => Promise<boolean>;
  readonly solve: Solve;
}

/** It takes a solve only if a recipe has gained or lost a variant or a dependency. */
export function renewing({ catalog, fitRecipes, solve }: RenewalInputs): Revise {
  const isStale = (node: ConcreteSpec): boolean => hasChangedRecipe(node, catalog);

  async function renewTogether(request: GroupRequest, present: readonly ConcreteSpec[]) {
    const stale = traverseNodes(present).filter(isStale);
    const hashes = new Set(stale.map(({ hash }) => hash));
    const wasSplicedFromStale = ({ buildSpec }: ConcreteSpec): boolean =>
      buildSpec !== undefined && nodesToStore([buildSpec]).some(isStale);
    const needsSolve =
      traverseNodes(present).some(wasSplicedFromStale) ||
      (stale.length > 0 && !(await fitRecipes(request, stale)));
    if (!needsSolve) return withRenewedHashes(present, hashes, catalog);
    const isTouched = (node: ConcreteSpec): boolean =>
      hashes.has(node.hash) || wasSplicedFromStale(node);
    return solve(holdingStill(request, present, catalog, { isTouched }));
  }

  return async (request, present) => {
    if ((request.config.get("concretizer").unify ?? true) === true)
      return renewTogether(request, present);
    const roots: ConcreteSpec[] = [];
    for (const [at, root] of present.entries()) {
      const alone = { ...request, specs: [request.specs[at]], reuse: [...request.reuse, ...roots] };
      roots.push(...(await renewTogether(alone, [root])));
    }
    return roots;
  };
}
