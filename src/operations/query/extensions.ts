import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { nameInSpec } from "../../repo/index/dependency-names.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { readableRecipes, recipeNameOf } from "./recipes.ts";
import { queryInstalled, selectInstalled } from "./select-installed.ts";

interface Extensions {
  /** Absent if the package is not installed. */
  readonly node?: ConcreteSpec;
  readonly possible: readonly string[];
  readonly installed: readonly ConcreteSpec[];
}

export async function findExtensions(context: Context, spec: Spec): Promise<Extensions> {
  const repos = await reposOf(context);
  // The recipes can be listed for a package that is not installed.
  const isInstalled = spec.hash !== undefined || (await queryInstalled(context, spec)).length > 0;
  const node = isInstalled ? await selectInstalled(context, spec) : undefined;
  const name = node?.name ?? (await recipeNameOf(context, spec));
  if (!repos.metadata(name)?.extendable) {
    throw new TspackError("NOT_EXTENDABLE", `${name} is not an extendable package.`, {
      hint: "`tspack extensions` lists those that are.",
    });
  }
  const users = repos.packageNames().filter((user) => repos.dependencyNamesOf(user).has(name));
  const extendeesOf = (recipe: RecipeMetadata): RecipeMetadata["extends"] =>
    recipe.extends.filter((declared) => nameInSpec(declared.spec) === name);
  const recipes = readableRecipes(context, repos, users);
  const possible = recipes.filter((recipe) =>
    extendeesOf(recipe).some(({ spec: wanted }) =>
      node ? node.satisfies(wanted) : parseSpec(wanted).intersects(spec),
    ),
  );
  const recipeByName = new Map(recipes.map((recipe) => [recipe.name, recipe]));
  const installed = (await queryInstalled(context, undefined)).flatMap((record) => {
    const recipe = recipeByName.get(record.name);
    const isExtension =
      recipe &&
      record.spec.edges.some((edge) => edge.spec.hash === node?.hash) &&
      extendeesOf(recipe).some(({ when }) => record.spec.satisfies(when));
    return isExtension ? [record.spec] : [];
  });
  return { node, possible: possible.map((recipe) => recipe.name), installed };
}
