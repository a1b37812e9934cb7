import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { reposWith } from "../../context/repos.ts";
import { addVersions } from "../../packaging/releases/add-versions.ts";
import type { DownloadedRelease } from "../../packaging/releases/download-release.ts";
import type { VersionEntry } from "../../packaging/releases/version-entry.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst } from "../../recipe/version-order.ts";
import { digestOfFile } from "../../system/checksum.ts";
import { countOf } from "../../system/count-of.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { withDownloads } from "./download-releases.ts";
import { searchOf } from "./recipe-access.ts";
import type { Candidate, ReleaseFinder } from "./releases-to-checksum.ts";

export interface ReleaseChecksum extends Omit<DownloadedRelease, "path"> {
  /** How it compares with the recipe's checksum. */
  readonly status: "correct" | "wrong" | "new";
  readonly entry: VersionEntry;
}

async function resultOf(
  { version, url, sha256, path }: DownloadedRelease,
  { source }: Candidate,
): Promise<ReleaseChecksum> {
  const { algorithm, digest } = source?.checksum ?? {};
  const found = algorithm && algorithm !== "sha256" ? await digestOfFile(path, algorithm) : sha256;
  const status =
    digest === undefined ? "new" : digest.toLowerCase() === found ? "correct" : "wrong";
  const ownUrl = source?.urls.includes(url) ? undefined : withoutCredentials(url);
  const expand = source?.expand === false || /\.(whl|jar|gem)$/.test(path) ? false : undefined;
  return {
    version,
    url: withoutCredentials(url),
    sha256,
    status,
    entry: { version, sha256, url: ownUrl, expand },
  };
}

export async function checksums(
  context: Context,
  finder: ReleaseFinder,
  candidates: readonly Candidate[],
  options: { jobs: number | undefined; keepStage: boolean },
): Promise<{ results: ReleaseChecksum[]; failures: string[] }> {
  const settings = { ...searchOf(context, options.jobs), keep: options.keepStage };
  const attempt = (wanted: readonly Candidate[]) =>
    withDownloads(context, wanted, settings, async ({ releases, failures }) => {
      const byVersion = new Map(wanted.map((each) => [each.version, each]));
      return {
        failures,
        results: await Promise.all(
          releases.map((each) => resultOf(each, byVersion.get(each.version)!)),
        ),
      };
    });
  const first = await attempt(candidates);
  // Where the recipe's address fails for a new version, a web page may know better.
  const retries: Candidate[] = [];
  for (const candidate of candidates.filter(
    ({ version }) => first.failures.has(version) && !finder.declared(version),
  )) {
    const url = await finder.linkTo(candidate.version);
    if (url && !candidate.urls.includes(url)) retries.push({ ...candidate, urls: [url] });
  }
  const results = newestFirst([
    ...first.results,
    ...(retries.length > 0 ? (await attempt(retries)).results : []),
  ]);
  const failures = [...first.failures]
    .filter(([version]) => !results.some((result) => result.version === version))
    .map(
      ([version, { message }]) => `${version}: ${message || "The recipe has no address for it."}`,
    );
  return { results, failures };
}

export async function addToRecipe(
  context: Context,
  recipe: RecipeMetadata,
  entries: readonly VersionEntry[],
): Promise<string> {
  const { name, namespace, files } = recipe;
  const reread = async () =>
    (await reposWith(context, configOf(context))).metadata(name, namespace);
  if (entries.length > 0) await addVersions(recipe, entries, reread);
  return `Added ${countOf(entries.length, "new version")} to ${name} in ${files[0]}`;
}
