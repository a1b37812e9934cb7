import { existsSync } from "node:fs";
import { join } from "node:path";
import { hasChangedRecipe } from "../../concretize/changed-recipes.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import type { Revise, Solve } from "../../environment/solve-groups.ts";
import { upgrading } from "../../environment/upgrade.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { nodesToStore } from "../../spec/spec-json.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { packagesInUse } from "./packages-in-use.ts";

/** Tells the build dependencies whose change is a reason to build again what was built with them. */
export async function countedBuildDependencies(
  context: Context,
  { lockfile }: Environment,
  names: readonly string[],
): Promise<(node: ConcreteSpec) => boolean> {
  const catalog = await reposOf(context);
  const tools = new Set(["build-tools", "compiler"].flatMap((tag) => catalog.packagesTagged(tag)));
  const used = new Set(packagesInUse(lockfile).map(({ name }) => name));
  const hasHeaders = (node: ConcreteSpec): boolean =>
    !node.external && existsSync(join(storeOf(context).prefixOf(node), "include"));
  // A named tool that no root uses could not move in any other way.
  return (node) =>
    (names.includes(node.name) && !used.has(node.name)) ||
    (!tools.has(node.name) && hasHeaders(node));
}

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
  return upgrading(names, {
    catalog,
    solve,
    isAvailable: (node) => store.isInstalled(node) || !hasChangedRecipe(node, catalog),
    counts: await countedBuildDependencies(context, environment, names === "all" ? [] : names),
  });
}
