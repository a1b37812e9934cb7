import { addVersions } from "../../packaging/releases/add-versions.ts";
import type { DownloadedRelease } from "../../packaging/releases/download-release.ts";
import { versionEntryText, type VersionEntry } from "../../packaging/releases/version-entry.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst } from "../../recipe/version-order.ts";
import { languageOf } from "../../repo/repository.ts";
import { requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpec } from "../../spec/parse.ts";
import { digestOfFile } from "../../system/checksum.ts";
import { withoutCredentials } from "../../system/download.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { openInEditor } from "../editor.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";
import { countOf } from "../package-listing.ts";
import { chooseReleases, releaseOptions, withDownloads } from "../packaging/download-releases.ts";
import { downloadJobsOption, searchOf } from "../packaging/recipe-access.ts";
import { ReleaseFinder, type Candidate } from "../packaging/releases-to-checksum.ts";
import { configOf } from "../parts/config.ts";
import { reposOf, reposWith } from "../parts/repos.ts";

interface Result extends Omit<DownloadedRelease, "path"> {
  /** How it compares with the recipe's checksum. */
  readonly status: "correct" | "wrong" | "new";
  readonly entry: VersionEntry;
}

async function resultOf(
  { version, url, sha256, path }: DownloadedRelease,
  { source }: Candidate,
): Promise<Result> {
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

async function checksums(
  context: Context,
  finder: ReleaseFinder,
  candidates: readonly Candidate[],
  options: { jobs: number | undefined; "keep-stage": boolean },
): Promise<{ results: Result[]; failures: string[] }> {
  const settings = { ...searchOf(context, options.jobs), keep: options["keep-stage"] };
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

function printVerdicts({ terminal }: Context, results: readonly Result[]): void {
  terminal.status(
    `Verified ${results.filter(({ status }) => status === "correct").length} of ${results.length}`,
  );
  const width = Math.max(...results.map(({ version }) => version.length));
  for (const { version, status, sha256 } of results) {
    const verdict = {
      correct: "[=] Correct",
      wrong: `[x] ${sha256}`,
      new: "[-] No previous checksum",
    }[status];
    terminal.print(`  ${version.padEnd(width)}  ${verdict}`);
  }
}

async function addToRecipe(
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

export default defineCommand({
  summary: "Download releases of a package and print their checksums",
  group: "Recipes",
  arguments: "PACKAGE [VERSION...]",
  description: "Without versions, looks for releases on the web. PACKAGE@RANGE narrows the search.",
  options: {
    latest: { type: "boolean", short: "l", help: "Take the newest release" },
    preferred: { type: "boolean", short: "p", help: "Take the version that the recipe prefers" },
    "add-to-package": {
      type: "boolean",
      short: "a",
      help: "Write the new versions into the recipe",
    },
    verify: {
      type: "boolean",
      help: "Compare with the recipe's checksums, by default all of them",
    },
    ...releaseOptions,
    ...downloadJobsOption,
    ...jsonOption,
  },
  examples: [
    "tspack checksum fftw 3.3.10",
    "tspack checksum --latest --add-to-package fftw",
    "tspack checksum --verify fftw@3.3",
  ],
  async run({ positionals: [text, ...named], options }, context) {
    requireAtMostOne(options, ["add-to-package", "verify"]);
    const { terminal } = context;
    const spec = parseSpec(text);
    const recipe = requireRecipe(await reposOf(context), spec);
    const finder = new ReleaseFinder(context, recipe, { ...options, named, range: spec.versions });
    const found = await finder.candidates();
    const asks = !options.batch && !options.verify && !finder.isExplicit;
    const isKnown = (version: string): boolean => finder.declared(version) !== undefined;
    const chosen = asks ? await chooseReleases(context, found, isKnown) : found;
    if (chosen.length === 0)
      throw new TspackError("NO_RELEASES", `There is no download of ${text} to checksum.`);
    const say = (message: string): void =>
      options.json ? terminal.note(message) : terminal.status(message);
    say(`Found ${countOf(chosen.length, "version")} of ${recipe.name}`);

    const { results, failures } = await checksums(context, finder, chosen, options);
    const language = languageOf(recipe.files[0]);
    if (options.json)
      terminal.printJson(
        results.map(({ version, url, sha256, status }) => ({ version, url, sha256, status })),
      );
    else if (options.verify) printVerdicts(context, results);
    else
      terminal.print(
        `\n${results.map(({ entry }) => `    ${versionEntryText(entry, language)}\n`).join("")}`,
      );

    if (options["add-to-package"] && results.length > 0) {
      const entries = results.filter(({ version }) => !isKnown(version)).map(({ entry }) => entry);
      say(await addToRecipe(context, recipe, entries));
      if (entries.length > 0 && !options.batch && terminal.inputIsTerminal)
        await openInEditor(context, recipe.files[0]);
    }
    const wrong = results.filter(({ status }) => status === "wrong").map(({ version }) => version);
    const mismatch = `Invalid checksums found: the recipe has another for ${wrong.join(", ")}.`;
    if (wrong.length > 0 && !options.verify) terminal.warn(mismatch);
    const unfetched = ["Some versions could not be fetched.", ...failures].join("\n  ");
    const isFatal =
      failures.length > 0 && (finder.isExplicit || options.verify || results.length === 0);
    if (wrong.length > 0 && options.verify) {
      if (failures.length > 0) terminal.warn(unfetched);
      throw new TspackError("CHECKSUM_MISMATCH", mismatch, {
        hint: "Find out why the files changed before you trust them.",
      });
    }
    if (isFatal)
      throw new TspackError("FETCH_FAILED", unfetched, {
        hint: `\`tspack versions ${recipe.name}\` lists the releases.`,
      });
    if (failures.length > 0) terminal.warn(unfetched);
  },
});
