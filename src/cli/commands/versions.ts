import { reposAboutPackage } from "../../context/repos.ts";
import { searchReleases } from "../../operations/packaging/recipe-access.ts";
import { newestFirst } from "../../recipe/version-order.ts";
import { requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpec } from "../../spec/parse.ts";
import { Version } from "../../spec/version.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { jsonOption } from "../options/json.ts";
import { downloadJobsOption } from "../options/packaging.ts";
import { printNames } from "../output/relatives.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "List a package's versions, and the releases that its recipe lacks",
  group: "Recipes",
  arguments: "PACKAGE",
  options: {
    safe: { type: "boolean", short: "s", help: "Only those in the recipe; nothing is fetched" },
    remote: { type: "boolean", short: "r", help: "Only those that the recipe lacks" },
    new: { type: "boolean", short: "n", help: "Only those newer than all in the recipe" },
    ...downloadJobsOption,
    ...jsonOption,
  },
  examples: ["tspack versions --safe fftw", "tspack versions --new fftw@3"],
  async run({ positionals: [text], options }, context) {
    requireAtMostOne(options, ["safe", "remote", "new"]);
    const { terminal } = context;
    const spec = parseSpec(text);
    const recipe = requireRecipe(await reposAboutPackage(context, spec.name), spec);
    const declared = newestFirst(recipe.versions).map(({ version }) => Version.parse(version));
    function show(title: string, versions: readonly string[]): void {
      if (options.json) return;
      if (terminal.outputIsTerminal) terminal.status(title);
      printNames(terminal, versions, 2);
    }

    const safe =
      options.remote || options.new
        ? undefined
        : declared.filter((each) => spec.versions.contains(each)).map(String);
    if (safe) show("Safe versions (already checksummed):", safe);
    const newest = options.new ? declared.find(({ isDevelop }) => !isDevelop) : undefined;
    const findings = options.safe ? undefined : await searchReleases(context, recipe, options.jobs);
    const remote = findings?.releases
      .filter((release) => {
        const version = Version.parseRelease(release.version);
        const isNew = newest
          ? version.compare(newest) > 0
          : !declared.some((each) => each.equals(version));
        return isNew && spec.versions.contains(version);
      })
      .map(({ version, url }) => ({ version, url: withoutCredentials(url) }));
    const title = `${options.new ? "New remote" : "Remote"} versions (not yet checksummed):`;
    if (remote)
      show(
        title,
        remote.map(({ version }) => version),
      );
    if (options.json)
      terminal.printJson({ name: recipe.name, safe, remote, problems: findings?.problems });
  },
});
