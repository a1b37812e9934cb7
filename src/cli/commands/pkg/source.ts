import { reposOf } from "../../../context/repos.ts";
import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import {
  canonicalTextOf,
  recipeFileJson,
  recipeFileOf,
} from "../../../operations/packaging/recipe-files.ts";
import { readText } from "../../../system/read-text.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Print a package's recipe",
  arguments: "SPEC...",
  options: {
    canonical: { type: "boolean", short: "c", help: "Print only what the package's hash covers" },
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    const repositories = await reposOf(context);
    const recipes = [];
    for (const spec of specsFromArguments(context, positionals)) {
      const file = recipeFileOf(repositories, spec);
      const source = options.canonical
        ? await canonicalTextOf(repositories, spec)
        : readText(file.path);
      recipes.push({ ...recipeFileJson(file), source });
    }
    if (options.json) return context.terminal.printJson(recipes);
    for (const recipe of recipes) context.terminal.write(recipe.source);
  },
});
