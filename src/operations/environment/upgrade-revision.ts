import { existsSync } from "node:fs";
import { join } from "node:path";
import { hasChangedRecipe } from "../../concretize/changed-recipes.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import type { Revise, Solve } from "../../environment/solve-groups.ts";
import { upgrading } from "../../environment/upgrade.ts";
import { nodesToStore } from "../../spec/spec-json.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";

/** How a solve of the environment moves the packages of these names, or all, to their best versions. */
export async function upgradeRevision(
  context: Context,
  environment: Environment,
  names: readonly string[] | "all",
  solve: Solve,
): Promise<Revise> {
  const present = new Set(nodesToStore(environment.roots).map(({ name }) => name));
  const unknown = names === "all" ? undefined : names.find((name) => !present.has(name));
  if (unknown !== undefined) {
    const message = `The lockfile has no package "${unknown}" to upgrade.`;
    throw new TspackError("NOT_IN_ENVIRONMENT", message, {
      hint:
        didYouMean(unknown, present) ?? "Give a package's name alone. `tspack find -c` lists them.",
    });
  }
  const [catalog, store] = [await reposOf(context), storeOf(context)];
  const tools = new Set(["build-tools", "compiler"].flatMap((tag) => catalog.packagesTagged(tag)));
  return upgrading(names, {
    catalog,
    solve,
    isAvailable: (node) => store.isInstalled(node) || !hasChangedRecipe(node, catalog),
    isCompiledIn: (node) =>
      !tools.has(node.name) && !node.external && existsSync(join(store.prefixOf(node), "include")),
  });
}
