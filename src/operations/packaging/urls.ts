import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { judgeUrls, type JudgedUrl } from "../../packaging/recipe-urls.ts";
import { releasePattern } from "../../packaging/releases/release-pattern.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { readableRecipes } from "../query/recipes.ts";
import { searchOf } from "./recipe-access.ts";

export async function spider(
  context: Context,
  url: string,
): Promise<{ version: string; url: string }[]> {
  const { findReleases } = await import("../../packaging/releases/find-releases.ts");
  const pattern = releasePattern(url);
  const { releases, problems } = await findReleases(
    pattern ? [pattern] : [],
    [],
    searchOf(context),
  );
  if (releases.length === 0)
    context.reporter.warn(["Found no versions.", ...problems].join("\n  "));
  return releases.map((release) => ({ ...release, url: withoutCredentials(release.url) }));
}

export const judgedUrls = async (context: Context): Promise<JudgedUrl[]> =>
  readableRecipes(context, await reposOf(context)).flatMap(judgeUrls);
