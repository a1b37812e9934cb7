import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import { sortedUnique } from "../../spec/sorting.ts";
import { readableRecipes } from "./recipes.ts";

/** Says that the second goes with the first: a maintainer with a package, or the reverse. */
type Pair = readonly [key: string, value: string];

export async function recipesOrAll(
  context: Context,
  names: readonly string[],
): Promise<RecipeMetadata[]> {
  const repos = await reposOf(context);
  if (names.length === 0) return readableRecipes(context, repos);
  return names.map((name) => {
    const recipe = repos.metadata(name);
    if (recipe) return recipe;
    throw unknownPackageError(repos, name);
  });
}

export async function findPairs(
  context: Context,
  names: readonly string[],
  byUser: boolean,
): Promise<Pair[]> {
  const pairs = (await recipesOrAll(context, byUser ? [] : names)).flatMap(
    ({ name, maintainers = [] }) => maintainers.map((user): Pair => [name, user]),
  );
  if (!byUser) return pairs;
  const wanted = names.map((user) => user.toLowerCase());
  return pairs
    .filter(([, user]) => wanted.length === 0 || wanted.includes(user.toLowerCase()))
    .map(([name, user]) => [user, name]);
}

export function grouped(pairs: readonly Pair[]): [string, readonly string[]][] {
  const groups = new Map(
    sortedUnique(pairs.map(([key]) => key)).map((key) => [key, [] as string[]]),
  );
  for (const [key, value] of pairs) groups.get(key)?.push(value);
  return [...groups].map(([key, values]) => [key, sortedUnique(values)]);
}
