import { reposOf } from "../../../context/repos.ts";
import { installedWithTests } from "../../../operations/packaging/test-suites.ts";
import { readableRecipes } from "../../../operations/query/recipes.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the installed packages that have stand-alone tests",
  arguments: "[TAG...]",
  options: {
    all: { type: "boolean", short: "a", help: "List every recipe that has some, installed or not" },
    ...jsonOption,
  },
  async run({ positionals: tags, options }, context) {
    const { terminal } = context;

    const repositories = await reposOf(context);
    if (options.all) {
      const names = readableRecipes(context, repositories)
        .filter((recipe) => recipe.tests?.length && tags.every((tag) => recipe.tags.includes(tag)))
        .map(({ name }) => name);
      return options.json
        ? terminal.printJson(names)
        : names.forEach((name) => terminal.print(name));
    }
    const found = await installedWithTests(context, tags);
    if (options.json) return terminal.printJson(found);
    for (const { name, version, hash } of found)
      terminal.print(`${hash.slice(0, 7)} ${name}@${version}`);
  },
});
