import { pathToFileURL } from "node:url";
import type { Context } from "../../context/context.ts";
import { askAllRecipes, reposAbout } from "../../context/repos.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst, preferredVersion } from "../../recipe/version-order.ts";
import type { RecipeFault } from "../../repo/index/index-file.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { requireNamespace } from "../../repo/unknown-package.ts";
import { warnOfBrokenRecipes } from "../../repo/warn-of-broken-recipes.ts";
import { DEPENDENCY_TYPES } from "../../spec/dependency-type.ts";
import { compareText } from "../../spec/sorting.ts";
import { typesIn } from "../../spec/type-set.ts";
import { usageError } from "../../system/errors.ts";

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
    dependencies.filter(([, types]) => typesIn(types).includes(type)).map(([name]) => name);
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

export interface RecipeSearch {
  /** None is all. */
  readonly namespaces: readonly string[];
  readonly tag: readonly string[];
  readonly virtuals?: boolean;
  readonly searchDescription?: boolean;
}

interface Listing {
  readonly names: string[];
  readonly broken: RecipeFault[];
  readonly unknownPackageHint?: string;
  records(): object[];
}

const matchesAny = (patterns: readonly RegExp[], text: string): boolean =>
  patterns.some((one) => one.test(text));

function search(repos: Repositories, patterns: readonly RegExp[], options: RecipeSearch): Listing {
  const broken = repos.brokenRecipes();
  const chosen = options.namespaces;
  for (const namespace of chosen) requireNamespace(repos, namespace);
  const lists = (chosen.length > 0 ? chosen : [undefined]).flatMap((namespace) => [
    repos.packageNames(namespace),
    ...(options.virtuals ? [repos.virtualNames(namespace)] : []),
  ]);
  const all = lists.length === 1 ? lists[0] : [...new Set(lists.flat())];
  const namespaceOf = (name: string): string | undefined =>
    chosen.find((each) => repos.has(name, each));
  const recipeOf = (name: string): RecipeMetadata | undefined =>
    broken.has(name) ? undefined : repos.metadata(name, namespaceOf(name));
  const isFound = (name: string): boolean =>
    matchesAny(patterns, name) ||
    (options.searchDescription === true &&
      matchesAny(patterns, repos.descriptionOf(name, namespaceOf(name))));
  const tagged = options.tag.map((tag) => new Set(repos.packagesTagged(tag)));
  const names = all
    .filter(
      (name) =>
        (patterns.length === 0 || isFound(name)) && tagged.every((names) => names.has(name)),
    )
    .sort((a, b) => compareText(a.toLowerCase(), b.toLowerCase()));
  const records = (): object[] =>
    names.flatMap((name) => recipeOf(name) ?? []).map((recipe) => versionRecord(repos, recipe));
  return {
    names,
    records,
    broken: [...broken.values()],
    unknownPackageHint: repos.unknownPackageHint,
  };
}

export async function listRecipes(
  context: Context,
  words: readonly string[],
  options: RecipeSearch,
): Promise<Listing> {
  const patterns = words.map(filterPattern);
  const needsAll = patterns.length === 0 || options.searchDescription || options.virtuals;
  const listing = needsAll
    ? await askAllRecipes(context, (repos) => search(repos, patterns, options))
    : search(await reposAbout(context, (name) => matchesAny(patterns, name)), patterns, options);
  warnOfBrokenRecipes(listing.broken, context.reporter.warn);
  return listing;
}
