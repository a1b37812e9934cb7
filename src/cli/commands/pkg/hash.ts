import { reposOf } from "../../../context/repos.ts";
import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import { recipeFileJson, recipeFileOf } from "../../../operations/packaging/recipe-files.ts";
import { usageError } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Print a hash that changes when a recipe's code does",
  arguments: "SPEC...",
  options: jsonOption,
  async run({ options, positionals }, context) {
    const repositories = await reposOf(context);
    const recipes = specsFromArguments(context, positionals).map((spec) => {
      const file = recipeFileOf(repositories, spec);
      const metadata = repositories.metadata(file.name, spec.namespace);
      if (!metadata)
        throw usageError(`${file.name} is a virtual package.`, "Name one of its providers.");
      return { ...recipeFileJson(file), hash: metadata.contentHash };
    });
    if (options.json) return context.terminal.printJson(recipes);
    for (const recipe of recipes) context.terminal.print(recipe.hash);
  },
});
