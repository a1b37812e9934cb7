import { reposAboutPackage } from "../../context/repos.ts";
import { recipeFor, recipeRecord } from "../../operations/query/recipe-record.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst, preferredVersion } from "../../recipe/version-order.ts";
import { parseSpecArguments } from "../../spec/parse.ts";
import { Version } from "../../spec/version.ts";
import { usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { jsonOption } from "../options/json.ts";
import {
  dependencyLines,
  paragraph,
  specLines,
  variantLines,
  versionLines,
} from "../output/recipe-sections.ts";
import { defineCommand } from "../parser/command.ts";

/** Spack's names for the kinds of package, by build system, where capitalising is not enough. */
const KINDS: Readonly<Record<string, string>> = {
  generic: "",
  cmake: "CMake",
  python_pip: "Python",
  qmake: "QMake",
  scons: "SCons",
};

function kindOf({ kind, variants }: RecipeMetadata): string {
  if (kind) return kind;
  const system = String(variants.findLast(({ name }) => name === "build_system")?.default ?? "");
  return `${KINDS[system] ?? system.replace(/^./, (first) => first.toUpperCase())}Package`;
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
    requireAtMostOne(options, ["byName", "byWhen"]);
    const { terminal } = context;
    const specs = parseSpecArguments([...positionals]);
    if (specs.length !== 1) throw usageError(`info takes one spec, not ${specs.length}.`);
    const [spec] = specs;
    const recipe = recipeFor(await reposAboutPackage(context, spec.name), spec);
    if (options.json) return terminal.printJson(recipeRecord(recipe, spec));
    const selection = { spec, byCondition: options.byWhen };
    const heading = (title: string): string => terminal.paint("blue", `${title}:`);
    const section = (title: string, lines: readonly string[], wanted = true): void => {
      if (!wanted && !options.all) return;
      terminal.print(`\n${heading(title)}`);
      for (const line of lines.length > 0 ? lines : ["None"]) terminal.print(`    ${line}`);
    };
    const words = (items: readonly string[] = []): string[] => paragraph(items.join(" "), 72);

    terminal.print(`${heading(kindOf(recipe))}   ${recipe.name}`);
    section("Description", paragraph(recipe.description ?? "", 72));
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
    const showVersions = !options.noVersions;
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

    section("Variants", variantLines(recipe, selection), !options.noVariants);
    section("Installation Phases", words(recipe.phases), options.phases);
    section("Dependencies", dependencyLines(recipe, selection), !options.noDependencies);
    section("Virtual Packages", specLines(recipe.provides, selection), options.virtuals);
    section("Stand-Alone Tests", words(recipe.tests), options.tests);
    section("Licenses", specLines(recipe.licenses ?? [], selection));
  },
});
