import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst, preferredVersion } from "../../recipe/version-order.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpecArguments } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { Version } from "../../spec/version.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { defineCommand } from "../command.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";
import { recipeRecord } from "../recipe-record.ts";
import {
  dependencyLines,
  specLines,
  variantLines,
  versionLines,
  wrapWords,
} from "../recipe-sections.ts";

/** Spack's names for the kinds of package, by build system, where capitalising is not enough. */
const KINDS: Readonly<Record<string, string>> = {
  generic: "",
  cmake: "CMake",
  python_pip: "Python",
  qmake: "QMake",
  scons: "SCons",
};

function kindOf({ variants }: RecipeMetadata): string {
  const system = String(variants.findLast(({ name }) => name === "build_system")?.default ?? "");
  return `${KINDS[system] ?? system.replace(/^./, (first) => first.toUpperCase())}Package`;
}

function recipeFor(repos: Repositories, { name, namespace, variants }: Spec): RecipeMetadata {
  if (!name) throw usageError("info needs the name of a package.");
  const recipe = requireRecipe(repos, { name, namespace });
  const known = recipe.variants.map((variant) => variant.name);
  const unknown = [...variants.keys()].find((variant) => !known.includes(variant));
  if (unknown) {
    throw new TspackError("UNKNOWN_VARIANT", `${name} has no variant "${unknown}".`, {
      hint: didYouMean(unknown, known),
    });
  }
  return recipe;
}

export default defineCommand({
  summary: "Show a package's versions, variants and dependencies",
  group: "Recipes",
  arguments: "SPEC...",
  description: "Whatever cannot apply to the spec is left out.",
  options: {
    all: { type: "boolean", short: "a", help: "Show everything" },
    "by-name": {
      type: "boolean",
      aliases: ["variants-by-name"],
      help: "Sort by name (the default)",
    },
    "by-when": { type: "boolean", help: "Group by condition" },
    detectable: { type: "boolean", help: "Show whether `external find` can recognise it" },
    maintainers: { type: "boolean", help: "Show who looks after the recipe" },
    namespace: { type: "boolean", help: "Show the recipe's repository and file" },
    phases: { type: "boolean", help: "Show the phases of its build" },
    tags: { type: "boolean", help: "Show its tags" },
    tests: { type: "boolean", help: "Show the tests of the installed package" },
    virtuals: { type: "boolean", help: "Show the virtual packages that it provides" },
    "no-versions": { type: "boolean", help: "Leave out the versions" },
    "no-variants": { type: "boolean", help: "Leave out the variants" },
    "no-dependencies": { type: "boolean", help: "Leave out the dependencies" },
    ...jsonOption,
  },
  examples: ["tspack info fftw", "tspack info --no-versions glog~gflags"],
  async run({ positionals, options }, context) {
    requireAtMostOne(options, ["by-name", "by-when"]);
    const { terminal } = context;
    const specs = parseSpecArguments([...positionals]);
    if (specs.length !== 1) throw usageError(`info takes one spec, not ${specs.length}.`);
    const [spec] = specs;
    const recipe = recipeFor(await reposOf(context), spec);
    if (options.json) return terminal.printJson(recipeRecord(recipe, spec));
    const selection = { spec, byCondition: options["by-when"] };
    const heading = (title: string): string => terminal.paint("blue", `${title}:`);
    const section = (title: string, lines: readonly string[], wanted = true): void => {
      if (!wanted && !options.all) return;
      terminal.print(`\n${heading(title)}`);
      for (const line of lines.length > 0 ? lines : ["None"]) terminal.print(`    ${line}`);
    };
    const words = (items: readonly string[] = []): string[] => wrapWords(items.join(" "), 72);

    terminal.print(`${heading(kindOf(recipe))}   ${recipe.name}`);
    section("Description", wrapWords(recipe.description ?? "", 72));
    if (recipe.homepage) terminal.print(`\n${heading("Homepage")} ${recipe.homepage}`);
    section(
      "Maintainers",
      words(recipe.maintainers?.map((name) => `@${name}`)),
      options.maintainers,
    );
    section("Namespace", [`${recipe.namespace} at ${recipe.files[0]}`], options.namespace);
    section(
      "Externally Detectable",
      [(recipe.executables ?? recipe.libraries) ? "True" : "False"],
      options.detectable,
    );
    section("Tags", words(recipe.tags.toSorted()), options.tags);

    const versions = newestFirst(recipe.versions).filter(({ version }) =>
      spec.versions.contains(Version.parse(version)),
    );
    const preferred = preferredVersion(versions);
    const showVersions = !options["no-versions"];
    section("Preferred version", versionLines(recipe, preferred ? [preferred] : []), showVersions);
    section(
      "Safe versions",
      versionLines(
        recipe,
        versions.filter(({ deprecated }) => !deprecated),
      ),
      showVersions,
    );
    section(
      "Deprecated versions",
      versionLines(
        recipe,
        versions.filter(({ deprecated }) => deprecated),
      ),
      showVersions,
    );

    section("Variants", variantLines(recipe, selection), !options["no-variants"]);
    section("Installation Phases", words(recipe.phases), options.phases);
    section("Dependencies", dependencyLines(recipe, selection), !options["no-dependencies"]);
    section("Virtual Packages", specLines(recipe.provides, selection), options.virtuals);
    section("Stand-Alone Tests", words(recipe.tests), options.tests);
    section("Licenses", specLines(recipe.licenses ?? [], selection));
  },
});
