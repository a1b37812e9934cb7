import { pathToFileURL } from "node:url";
import type { Context } from "../../context/context.ts";
import { reposAbout, reposOf } from "../../context/repos.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst, preferredVersion } from "../../recipe/version-order.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { requireNamespace } from "../../repo/unknown-package.ts";
import { warnOfBrokenRecipes } from "../../repo/warn-of-broken-recipes.ts";
import { DEPENDENCY_TYPES } from "../../spec/dependency-type.ts";
import { compareText } from "../../spec/sorting.ts";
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

export interface RecipeSearch {
  /** None is all. */
  readonly namespaces: readonly string[];
  readonly tag: readonly string[];
  readonly virtuals?: boolean;
  readonly searchDescription?: boolean;
}

export async function listRecipes(
  context: Context,
  words: readonly string[],
  options: RecipeSearch,
): Promise<{ names: string[]; records(): object[]; unknownPackageHint?: string }> {
  const patterns = words.map(filterPattern);
  const isNamed = (name: string): boolean =>
    patterns.length === 0 || patterns.some((one) => one.test(name));
  const needsAll = options.searchDescription || options.virtuals;
  const repos = await (needsAll ? reposOf(context) : reposAbout(context, isNamed));
  const broken = repos.brokenRecipes();
  warnOfBrokenRecipes([...broken.values()], context.reporter.warn);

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
  const isDescribed = (name: string): boolean =>
    patterns.some((one) => one.test(repos.descriptionOf(name, namespaceOf(name))));
  const tagged = options.tag.map((tag) => new Set(repos.packagesTagged(tag)));
  const names = all
    .filter((name) => isNamed(name) || (options.searchDescription && isDescribed(name)))
    .filter((name) => tagged.every((names) => names.has(name)))
    .sort((a, b) => compareText(a.toLowerCase(), b.toLowerCase()));
  const records = (): object[] =>
    names.flatMap((name) => recipeOf(name) ?? []).map((recipe) => versionRecord(repos, recipe));
  return { names, records, unknownPackageHint: repos.unknownPackageHint };
}
