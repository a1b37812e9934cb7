import { findPairs, grouped, recipesOrAll } from "../../operations/query/maintainers.ts";
import { sortedUnique } from "../../spec/sorting.ts";
import { usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { jsonOption } from "../options/json.ts";
import { printNames } from "../output/relatives.ts";
import { defineCommand } from "../parser/command.ts";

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
    requireAtMostOne(options, ["maintained", "unmaintained", "byUser"]);
    const answer = (names: readonly string[]): number => {
      if (options.json) terminal.printJson(names);
      else printNames(terminal, names);
      return names.length > 0 ? 0 : 1;
    };
    if (options.maintained || options.unmaintained) {
      const recipes = (await recipesOrAll(context, positionals)).filter(
        ({ maintainers = [] }) => maintainers.length > 0 === options.maintained,
      );
      return answer(recipes.map(({ name }) => name));
    }
    if (positionals.length === 0 && !options.all)
      throw usageError(`Name a ${options.byUser ? "user" : "package"}, or add --all.`);
    const pairs = await findPairs(context, positionals, options.byUser);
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
