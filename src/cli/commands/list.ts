import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst, preferredVersion } from "../../recipe/version-order.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { requireNamespace } from "../../repo/unknown-package.ts";
import { warnOfBrokenRecipes } from "../../repo/warn-of-broken-recipes.ts";
import { DEPENDENCY_TYPES } from "../../spec/dependency-type.ts";
import { compareText } from "../../spec/sorting.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { usageError } from "../../system/errors.ts";
import { formatColumns } from "../columns.ts";
import { defineCommand } from "../command.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";

/** A word without `*` or `?` may stand anywhere in the text. */
function filterPattern(word: string): RegExp {
  const body = word.replace(/\[!?[^[\]]+\]|[^\w]/g, (part) => {
    if (part.length > 1) return part.replace("[!", "[^").replaceAll("\\", "\\\\");
    return part === "*" ? ".*" : part === "?" ? "." : `\\${part}`;
  });
  try {
    return new RegExp(/[*?]/.test(word) ? `^${body}$` : body, "is");
  } catch {
    throw usageError(
      `"${word}" is not a valid pattern.`,
      "A range in brackets must rise, as in [a-f].",
    );
  }
}

function versionRecord(repos: Repositories, recipe: RecipeMetadata): object {
  const dependencies = [...repos.dependencyNamesOf(recipe.name)];
  const namesOfType = (type: (typeof DEPENDENCY_TYPES)[number]): string[] =>
    dependencies.filter(([, types]) => types.includes(type)).map(([name]) => name);
  return {
    name: recipe.name,
    latest_version: preferredVersion(recipe.versions)?.version ?? null,
    versions: newestFirst(recipe.versions).map(({ version }) => version),
    homepage: recipe.homepage ?? null,
    file: pathToFileURL(recipe.files[0]).href,
    maintainers: recipe.maintainers ?? [],
    dependencies: Object.fromEntries(DEPENDENCY_TYPES.map((type) => [type, namesOfType(type)])),
  };
}

export default defineCommand({
  summary: "List the packages that there are recipes for",
  group: "Recipes",
  arguments: "[PATTERN...]",
  description: "A pattern is a word that the name holds, or a glob. Case does not matter.",
  options: {
    repo: {
      type: "list",
      short: "r",
      value: "NAMESPACE",
      help: "Only this repository; may be repeated",
    },
    namespace: { type: "list", short: "N", help: "The same as --repo" },
    "search-description": { type: "boolean", short: "d", help: "Search the descriptions too" },
    virtuals: { type: "boolean", short: "v", help: "Include virtual packages" },
    tag: { type: "list", short: "t", help: "Only packages with this tag; may be repeated" },
    format: { type: "string", choices: ["name_only", "version_json"], help: "What to print" },
    count: { type: "boolean", help: "Print only how many there are" },
    update: { type: "string", value: "FILE", help: "Write the list to a file" },
    ...jsonOption,
  },
  examples: [
    "tspack list lapack",
    "tspack list -d 'fourier transform'",
    "tspack list 'py-*' --count",
  ],
  async run({ positionals, options }, context) {
    requireAtMostOne(options, ["count", "update"]);
    const { terminal } = context;
    const patterns = positionals.map(filterPattern);
    const repos = await reposOf(context);
    const broken = repos.brokenRecipes();
    warnOfBrokenRecipes([...broken.values()], terminal.warn);

    const chosen = [...options.repo, ...options.namespace];
    for (const namespace of chosen) requireNamespace(repos, namespace);
    const all = (chosen.length > 0 ? chosen : [undefined]).flatMap((namespace) => [
      ...repos.packageNames(namespace),
      ...(options.virtuals ? repos.virtualNames(namespace) : []),
    ]);
    const recipeOf = (name: string): RecipeMetadata | undefined =>
      broken.has(name)
        ? undefined
        : repos.metadata(
            name,
            chosen.find((each) => repos.has(name, each)),
          );
    const matches = (name: string, pattern: RegExp): boolean =>
      pattern.test(name) ||
      (options["search-description"] && pattern.test(recipeOf(name)?.description ?? ""));
    const names = [...new Set(all)]
      .filter((name) => options.tag.every((tag) => repos.packagesTagged(tag).includes(name)))
      .filter((name) => patterns.length === 0 || patterns.some((pattern) => matches(name, pattern)))
      .sort((a, b) => compareText(a.toLowerCase(), b.toLowerCase()));

    if (options.count) return terminal.print(String(names.length));
    const asJson = options.json || options.format === "version_json";
    const forPeople = terminal.outputIsTerminal && options.update === undefined && !asJson;
    const records = (): object[] =>
      names.flatMap((name) => recipeOf(name) ?? []).map((recipe) => versionRecord(repos, recipe));
    const plain = forPeople ? formatColumns(names, terminal.columns) : names;
    const lines = asJson ? [JSON.stringify(records(), null, 2)] : plain;
    const text = lines.map((line) => `${line}\n`).join("");
    if (options.update === undefined) terminal.write(text);
    else writeFileAtomic(resolve(context.workingDirectory, options.update), text);
    if (forPeople)
      terminal.status(`${names.length} ${names.length === 1 ? "package" : "packages"}`);
    if (names.length === 0 && repos.unknownPackageHint) terminal.note(repos.unknownPackageHint);
  },
});
