import { withFetchOptions } from "../../build/fetch-file.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst } from "../../recipe/version-order.ts";
import { TspackError } from "../../system/errors.ts";
import { findReleases, type Findings, type Search } from "./find-releases.ts";
import { releasePattern } from "./release-pattern.ts";
import { sourcesOfVersions, type RecipeAccess } from "./version-sources.ts";

/** Stands in for the version in the `url` of a recipe that has no release yet. */
const SAMPLE_VERSION = "1.2.3";

/** Looks for a package's releases on its `listUrl`, and wherever its known ones lie. */
export async function findRecipeReleases(
  recipe: RecipeMetadata,
  access: RecipeAccess,
  search: Search,
): Promise<Findings> {
  const versions = newestFirst(recipe.versions).map(({ version }) => version);
  const answers = await sourcesOfVersions(
    versions.map((version) => [recipe, version]),
    access,
  );
  const downloads = answers.flatMap((source, index) =>
    source instanceof TspackError || source?.kind !== "url"
      ? []
      : { ...source, version: versions[index] },
  );
  const patterns = [
    ...downloads.flatMap(({ urls, version }) => urls.map((url) => releasePattern(url, version))),
    recipe.url?.includes("{version}")
      ? releasePattern(recipe.url.replaceAll("{version}", SAMPLE_VERSION), SAMPLE_VERSION)
      : releasePattern(recipe.url ?? ""),
  ].filter((pattern) => pattern !== undefined);
  const { listUrl: url, listDepth: depth = 0 } = recipe;
  const { timeoutSeconds } = withFetchOptions(search.download, downloads[0]?.fetchOptions);
  const download = { ...search.download, timeoutSeconds };
  return findReleases(patterns, url ? [{ url, depth }] : [], { ...search, download });
}
