import { reposOf } from "../../../context/repos.ts";
import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import { recipeFileJson, recipeFileOf } from "../../../operations/packaging/recipe-files.ts";
import { readText } from "../../../system/read-text.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Print a package's recipe",
  arguments: "SPEC...",
  options: {
    canonical: {
      type: "boolean",
      short: "c",
      unsupported: "refuse",
      help: "Print what Spack hashes",
    },
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    const repositories = await reposOf(context);
    const recipes = specsFromArguments(context, positionals).map((spec) => {
      const file = recipeFileOf(repositories, spec);
      return { ...recipeFileJson(file), source: readText(file.path) };
    });
    if (options.json) return context.terminal.printJson(recipes);
    for (const recipe of recipes) context.terminal.write(recipe.source);
  },
});
