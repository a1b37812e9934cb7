/* Stops an install before it builds a recipe under the hash of an earlier one. */
import { join } from "node:path";
import { WRAPPER_PACKAGE } from "../../build/install-wrapper.ts";
import { hasChangedRecipe } from "../../concretize/changed-recipes.ts";
import type { Context } from "../../context/context.ts";
import { environmentOf } from "../../context/environment.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import { readLockfile, type LockedRoot } from "../../environment/lockfile.ts";
import { LOCKFILE_NAME } from "../../environment/location.ts";
import { planInstall, type PlanOptions } from "../../install/install-plan.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { nodesToStore } from "../../spec/spec-json.ts";
import { quote } from "../../shell/quote.ts";
import { TspackError } from "../../system/errors.ts";
import type { InstallOptions } from "./options.ts";

/** The environment's own lockfile, and those that it includes, that hold a node. */
function lockfilesWith({ directory, lockfile }: Environment, { hash }: ConcreteSpec): string[] {
  const holds = (roots: readonly LockedRoot[]): boolean =>
    nodesToStore(roots.map(({ node }) => node)).some((node) => node.hash === hash);
  const parts = [...lockfile.included, [directory, lockfile.roots] as const];
  return parts.flatMap(([folder, roots]) => (holds(roots) ? folder : []));
}

export async function refuseChangedRecipes(
  context: Context,
  roots: readonly ConcreteSpec[],
  options: InstallOptions & PlanOptions,
): Promise<void> {
  if (options.allowChangedRecipes || options.fake) return;
  const repos = await reposOf(context);
  const changed = planInstall(roots, storeOf(context), options).tasks.flatMap(({ node, binary }) =>
    !binary && node.name !== WRAPPER_PACKAGE && hasChangedRecipe(node, repos) ? node : [],
  );
  if (changed.length === 0) return;

  const environment = environmentOf(context);
  const isByOlderSpack = (folder: string): boolean =>
    readLockfile(join(folder, LOCKFILE_NAME))?.olderSpack !== undefined;
  const refused = changed
    .map((node) => ({ node, folder: environment && lockfilesWith(environment, node).at(0) }))
    .filter(({ folder }) => folder === undefined || !isByOlderSpack(folder));
  if (refused.length === 0) return;

  const lines = refused.map(
    ({ node: { name, namespace, version } }) =>
      `${name}@${version} (${repos.recipeFile(name, namespace)?.path})`,
  );
  const folders = new Set(refused.flatMap(({ folder }) => folder ?? []));
  const commands = [...folders].map(
    (folder) => `\`tspack -e ${quote(folder)} concretize --renew\``,
  );
  const remedy =
    commands.length > 0
      ? `${commands.join(" and ")} gives them new hashes, and keeps versions and variants.`
      : "Solve again, with --fresh, for new hashes.";
  const message = "These recipes have changed since their packages were solved:";
  throw new TspackError("RECIPE_CHANGED", [message, ...new Set(lines)].join("\n  "), {
    hint: `${remedy}\n--allow-changed-recipes builds them under the old hashes.`,
  });
}
