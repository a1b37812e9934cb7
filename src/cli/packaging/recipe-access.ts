/* What the commands that work on recipes, rather than on solved specs, start from. */
import { networkOptions } from "../../config/network-options.ts";
import type { Findings, Search } from "../../packaging/releases/find-releases.ts";
import type { RecipeAccess } from "../../packaging/releases/version-sources.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { OptionDefinitions } from "../command.ts";
import type { Context } from "../context.ts";
import { configOf } from "../parts/config.ts";
import { reposOf } from "../parts/repos.ts";

const DEFAULT_JOBS = 8;

export const downloadJobsOption = {
  jobs: {
    type: "integer",
    short: "j",
    value: "N",
    help: `Make N requests at once (${DEFAULT_JOBS})`,
  },
} as const satisfies OptionDefinitions;

export async function recipeAccessOf(context: Context): Promise<RecipeAccess> {
  const host = configOf(context).surroundings.host();
  return { repos: await reposOf(context), host, variables: context.variables };
}

export function searchOf(context: Context, jobs = DEFAULT_JOBS): Search {
  if (jobs < 1) throw usageError("--jobs must be at least 1.");
  const download = networkOptions(configOf(context), context.variables);
  return { download, jobs, warn: context.terminal.warn };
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
