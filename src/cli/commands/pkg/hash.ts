import { reposOf } from "../../../context/repos.ts";
import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import {
  recipeFileJson,
  recipeFileOf,
  recipeHashOf,
} from "../../../operations/packaging/recipe-files.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Print a hash that changes when a recipe's code does",
  arguments: "SPEC...",
  options: jsonOption,
  async run({ options, positionals }, context) {
    const repositories = await reposOf(context);
    const recipes = specsFromArguments(context, positionals).map((spec) => ({
      ...recipeFileJson(recipeFileOf(repositories, spec)),
      hash: recipeHashOf(repositories, spec),
    }));
    if (options.json) return context.terminal.printJson(recipes);
    for (const recipe of recipes) context.terminal.print(recipe.hash);
  },
});
