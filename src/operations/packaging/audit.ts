import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import {
  auditPackageSettings,
  auditRepositories,
  auditSections,
} from "../../packaging/audit/audit-config.ts";
import { auditDirectives } from "../../packaging/audit/audit-directives.ts";
import { auditProperties } from "../../packaging/audit/audit-properties.ts";
import { ConstraintChecker } from "../../packaging/audit/constraint-checker.ts";
import { error, type Finding } from "../../packaging/audit/finding.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { requireNamespace, requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpec } from "../../spec/parse.ts";
import { TspackError } from "../../system/errors.ts";
import { readableRecipes } from "../query/recipes.ts";
import { recipeAccessOf } from "./recipe-access.ts";

export async function recipesNamed(
  context: Context,
  names: readonly string[],
): Promise<RecipeMetadata[]> {
  const repos = await reposOf(context);
  if (names.length === 0) return readableRecipes(context, repos);
  return names.map((name) => requireRecipe(repos, parseSpec(name)));
}

export async function recipeFindings(
  context: Context,
  given: readonly string[],
  namespaces: readonly string[] = [],
): Promise<Finding[]> {
  const repos = await reposOf(context);
  for (const namespace of namespaces) requireNamespace(repos, namespace);
  const names = [
    ...given,
    ...namespaces.flatMap((space) => repos.packageNames(space).map((name) => `${space}.${name}`)),
  ];
  const recipes: RecipeMetadata[] = [];
  const broken: Finding[] = [];
  for (const text of given.length + namespaces.length > 0 ? names : repos.packageNames()) {
    const spec = parseSpec(text);
    try {
      recipes.push(requireRecipe(repos, spec));
    } catch (thrown) {
      if (!(thrown instanceof TspackError) || thrown.code !== "BROKEN_RECIPE") throw thrown;
      broken.push({
        ...error(thrown.message),
        check: "PKG-DIRECTIVES",
        package: spec.name,
        source: thrown.source,
      });
    }
  }
  const checker = new ConstraintChecker(repos);
  const directives = recipes.flatMap((recipe) => auditDirectives(recipe, checker));
  return [
    ...broken,
    ...directives,
    ...(await auditProperties(recipes, await recipeAccessOf(context))),
  ];
}

export async function configFindings(context: Context): Promise<Finding[]> {
  const config = configOf(context);
  const repos = await reposOf(context);
  return [...auditPackageSettings(config, repos), ...auditRepositories(repos)];
}

/** The other checks need a config that can be read. */
export async function ifConfigIsValid(
  context: Context,
  findings: () => Promise<Finding[]>,
): Promise<Finding[]> {
  const unreadable = auditSections(configOf(context));
  return unreadable.length > 0 ? unreadable : findings();
}
