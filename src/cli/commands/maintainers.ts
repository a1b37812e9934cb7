import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import { sortedUnique } from "../../spec/sorting.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";
import { printNames } from "../queries/print.ts";
import { readableRecipes } from "../queries/recipes.ts";

/** Says that the second goes with the first: a maintainer with a package, or the reverse. */
type Pair = readonly [key: string, value: string];

async function recipesNamed(context: Context, names: readonly string[]): Promise<RecipeMetadata[]> {
  const repos = await reposOf(context);
  if (names.length === 0) return readableRecipes(context, repos);
  return names.map((name) => {
    const recipe = repos.metadata(name);
    if (recipe) return recipe;
    throw unknownPackageError(repos, name);
  });
}

async function findPairs(
  context: Context,
  names: readonly string[],
  byUser: boolean,
): Promise<Pair[]> {
  const pairs = (await recipesNamed(context, byUser ? [] : names)).flatMap(
    ({ name, maintainers = [] }) => maintainers.map((user): Pair => [name, user]),
  );
  if (!byUser) return pairs;
  const wanted = names.map((user) => user.toLowerCase());
  return pairs
    .filter(([, user]) => wanted.length === 0 || wanted.includes(user.toLowerCase()))
    .map(([name, user]) => [user, name]);
}

function grouped(pairs: readonly Pair[]): [string, readonly string[]][] {
  const groups = new Map(
    sortedUnique(pairs.map(([key]) => key)).map((key) => [key, [] as string[]]),
  );
  for (const [key, value] of pairs) groups.get(key)?.push(value);
  return [...groups].map(([key, values]) => [key, sortedUnique(values)]);
}

export default defineCommand({
  summary: "List who looks after a recipe, or the recipes that someone looks after",
  group: "Look around",
  arguments: "[PACKAGE...]",
  description: "The exit status is 1 when the answer is empty.",
  options: {
    all: { type: "boolean", short: "a", help: "Print a line for each package, or for each user" },
    "by-user": { type: "boolean", help: "Take user names, and list their packages" },
    maintained: { type: "boolean", help: "List the packages that have a maintainer" },
    unmaintained: { type: "boolean", help: "List the packages that have none" },
    ...jsonOption,
  },
  examples: ["tspack maintainers hdf5", "tspack maintainers --all --by-user"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["maintained", "unmaintained", "by-user"]);
    const answer = (names: readonly string[]): number => {
      if (options.json) terminal.printJson(names);
      else printNames(terminal, names);
      return names.length > 0 ? 0 : 1;
    };
    if (options.maintained || options.unmaintained) {
      const recipes = (await recipesNamed(context, positionals)).filter(
        ({ maintainers = [] }) => maintainers.length > 0 === options.maintained,
      );
      return answer(recipes.map(({ name }) => name));
    }
    if (positionals.length === 0 && !options.all)
      throw usageError(`Name a ${options["by-user"] ? "user" : "package"}, or add --all.`);
    const pairs = await findPairs(context, positionals, options["by-user"]);
    if (!options.all) return answer(sortedUnique(pairs.map(([, value]) => value)));
    const groups = grouped(pairs);
    if (options.json) terminal.printJson(Object.fromEntries(groups));
    else {
      for (const [key, values] of groups)
        terminal.print(`${terminal.paint("cyan", key)}: ${values.join(", ")}`);
    }
    return groups.length > 0 ? 0 : 1;
  },
});
