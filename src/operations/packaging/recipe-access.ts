/* What the commands that work on recipes, rather than on solved specs, start from. */
import { networkOptions } from "../../config/network-options.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { Findings, Search } from "../../packaging/releases/find-releases.ts";
import type { RecipeAccess } from "../../packaging/releases/version-sources.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { TspackError } from "../../system/errors.ts";

export const DEFAULT_JOBS = 8;

export async function recipeAccessOf(context: Context): Promise<RecipeAccess> {
  const host = configOf(context).inputs.host();
  return { repos: await reposOf(context), host, variables: context.variables };
}

export function searchOf(context: Context, jobs = DEFAULT_JOBS): Search {
  const download = networkOptions(configOf(context), context.variables);
  return { download, jobs, warn: context.reporter.warn };
}

export function noReleasesError(name: string, { pagesRead, problems }: Findings): TspackError {
  const reasons = [
    ...pagesRead.slice(0, 3).map((page) => `${page} links to none.`),
    ...problems.slice(0, 5),
  ];
  const lines = reasons.length > 0 ? reasons : ["The recipe has no address with a version in it."];
  return new TspackError(
    "NO_RELEASES",
    [`Found no remote versions of ${name}.`, ...lines].join("\n  "),
    {
      hint: "`listUrl` and `listDepth` in the recipe (`list_url` and `list_depth` in Python) say where to look.",
    },
  );
}

export async function searchReleases(
  context: Context,
  recipe: RecipeMetadata,
  jobs?: number,
): Promise<Findings> {
  const { findRecipeReleases } = await import("../../packaging/releases/recipe-releases.ts");
  const findings = await findRecipeReleases(
    recipe,
    await recipeAccessOf(context),
    searchOf(context, jobs),
  );
  if (findings.releases.length === 0) {
    const { message, hint } = noReleasesError(recipe.name, findings);
    context.reporter.warn(`${message}\n  ${hint}`);
  }
  return findings;
}
