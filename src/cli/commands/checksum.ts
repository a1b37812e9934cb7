import { reposOf } from "../../context/repos.ts";
import {
  addToRecipe,
  checksums,
  type ReleaseChecksum,
} from "../../operations/packaging/checksum.ts";
import { ReleaseFinder } from "../../operations/packaging/releases-to-checksum.ts";
import { versionEntryText } from "../../packaging/releases/version-entry.ts";
import { languageOf } from "../../repo/repository.ts";
import { requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpec } from "../../spec/parse.ts";
import { countOf } from "../../system/count-of.ts";
import { TspackError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { openInEditor } from "../editor.ts";
import { jsonOption } from "../options/json.ts";
import { downloadJobsOption, releaseOptions } from "../options/packaging.ts";
import { chooseReleases } from "../output/choose-releases.ts";
import { defineCommand, type CommandContext } from "../parser/command.ts";

function printVerdicts({ terminal }: CommandContext, results: readonly ReleaseChecksum[]): void {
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
    requireAtMostOne(options, ["addToPackage", "verify"]);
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

    if (options.addToPackage && results.length > 0) {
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
