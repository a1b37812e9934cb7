import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import { warnOfBrokenRecipes } from "../../repo/warn-of-broken-recipes.ts";
import type { Spec } from "../../spec/spec.ts";
import { selectInstalled } from "./select-installed.ts";

/** The name of the package or virtual that `spec` is about. A bare hash is looked up. */
export async function recipeNameOf(context: Context, spec: Spec): Promise<string> {
  const name = spec.name ?? (await selectInstalled(context, spec)).name;
  const repos = await reposOf(context);
  if (repos.providersOf(name).length > 0 || repos.metadata(name)) return name;
  throw unknownPackageError(repos, name);
}

/** The recipes of `names` that can be read. It warns of the others. */
export function readableRecipes(
  { reporter }: Context,
  repos: Repositories,
  names = repos.packageNames(),
): RecipeMetadata[] {
  const broken = repos.brokenRecipes();
  warnOfBrokenRecipes(
    names.flatMap((name) => broken.get(name) ?? []),
    reporter.warn,
  );
  return names.flatMap((name) => (broken.has(name) ? [] : (repos.metadata(name) ?? [])));
}
