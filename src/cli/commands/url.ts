import { guessName } from "../../packaging/guess-name.ts";
import { judgeUrls, type JudgedUrl } from "../../packaging/recipe-urls.ts";
import { releasePattern } from "../../packaging/releases/release-pattern.ts";
import { templateOfUrl, versionInUrl } from "../../recipe/url-version.ts";
import { withoutCredentials } from "../../system/download.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand, defineGroup } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";
import { searchOf } from "../packaging/recipe-access.ts";
import { reposOf } from "../parts/repos.ts";
import { readableRecipes } from "../queries/recipes.ts";

const SAMPLE_VERSION = "9.9.9b";

async function spider(context: Context, url: string): Promise<{ version: string; url: string }[]> {
  const { findReleases } = await import("../../packaging/releases/find-releases.ts");
  const pattern = releasePattern(url);
  const { releases, problems } = await findReleases(
    pattern ? [pattern] : [],
    [],
    searchOf(context),
  );
  if (releases.length === 0)
    context.terminal.warn(["Found no versions.", ...problems].join("\n  "));
  return releases.map((release) => ({ ...release, url: withoutCredentials(release.url) }));
}

const parse = defineCommand({
  summary: "Show the name and the version that an address stands for",
  arguments: "URL",
  options: {
    spider: { type: "boolean", short: "s", help: "Look on its site for other versions" },
    ...jsonOption,
  },
  examples: ["tspack url parse https://example.org/tool-1.0.tar.gz"],
  async run({ positionals: [given], options }, context) {
    const { terminal } = context;
    const url = withoutCredentials(given);
    const version = versionInUrl(url);
    if (version === undefined) {
      throw new TspackError("NO_VERSION", `Cannot find a version in ${url}.`, {
        hint: "In a recipe, give each version a `url` of its own.",
      });
    }
    const name = guessName(url, version) ?? null;
    const template = templateOfUrl(url, version);
    const versions = options.spider ? await spider(context, given) : undefined;
    if (options.json) return terminal.printJson({ url, name, version, template, versions });
    terminal.status(`Parsing URL: ${url}`);
    terminal.status("Detected:");
    terminal.print(`    name:    ${name ?? "(none)"}\n    version: ${version}`);
    terminal.status(`Substituting version ${SAMPLE_VERSION}:`);
    terminal.print(`    ${template.replaceAll("{version}", SAMPLE_VERSION)}`);
    if (!versions?.length) return;
    terminal.status("Spidering for versions:");
    const width = Math.max(...versions.map((each) => each.version.length));
    for (const each of versions.toReversed())
      terminal.print(`${each.version.padEnd(width)}  ${each.url}`);
  },
});

const judgedUrls = async (context: Context): Promise<JudgedUrl[]> =>
  readableRecipes(context, await reposOf(context)).flatMap(judgeUrls);

const colouring = { type: "boolean", help: "Colour the parts", unsupported: "warn" } as const;

const list = defineCommand({
  summary: "List the addresses in all recipes",
  options: {
    "incorrect-name": {
      type: "boolean",
      short: "n",
      help: "Only those whose name is guessed wrong",
    },
    "correct-name": { type: "boolean", short: "N", help: "Only those whose name is guessed right" },
    "incorrect-version": {
      type: "boolean",
      short: "v",
      help: "Only those whose version is guessed wrong",
    },
    "correct-version": {
      type: "boolean",
      short: "V",
      help: "Only those whose version is guessed right",
    },
    color: { ...colouring, short: "c" },
    extrapolation: { ...colouring, short: "e" },
    ...jsonOption,
  },
  async run({ options }, context) {
    requireAtMostOne(options, [
      "incorrect-name",
      "correct-name",
      "incorrect-version",
      "correct-version",
    ]);
    const urls = (await judgedUrls(context)).filter(
      ({ nameIsRight, versionIsRight }) =>
        !options[nameIsRight ? "incorrect-name" : "correct-name"] &&
        !options[versionIsRight ? "incorrect-version" : "correct-version"],
    );
    if (options.json) return context.terminal.printJson(urls);
    context.terminal.write([...new Set(urls.map(({ url }) => `${url}\n`))].sort().join(""));
  },
});

const summary = defineCommand({
  summary: "Count how many of the recipes' addresses give their name and version",
  options: jsonOption,
  async run({ options }, context) {
    const { terminal } = context;
    const urls = await judgedUrls(context);
    const total = urls.length;
    const names = urls.filter(({ nameIsRight }) => nameIsRight).length;
    const versions = urls.filter(({ versionIsRight }) => versionIsRight).length;
    if (options.json) return terminal.printJson({ total, names, versions });
    const share = (count: number): string =>
      `${count}/${total} (${((100 * count) / (total || 1)).toFixed(2)}%)`;
    terminal.print(`    Total URLs found:          ${total}`);
    terminal.print(`    Names correctly parsed:    ${share(names)}`);
    terminal.print(`    Versions correctly parsed: ${share(versions)}`);
  },
});

export default defineGroup({
  summary: "See what tspack makes of download addresses",
  group: "Recipes",
  subcommands: { parse, list, summary },
});
