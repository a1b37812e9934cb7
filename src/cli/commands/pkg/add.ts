import { dirname } from "node:path";
import { reposOf } from "../../../context/repos.ts";
import { recipeFileOf } from "../../../operations/packaging/recipe-files.ts";
import { RecipeHistory } from "../../../repo/recipe-history.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Run `git add` on packages' folders",
  arguments: "PACKAGE...",
  async run({ positionals }, context) {
    const repositories = await reposOf(context);
    const files = positionals.map((name) => recipeFileOf(repositories, { name }));
    for (const { repository, path } of files)
      await new RecipeHistory(repository, { variables: context.variables }).stage([dirname(path)]);
  },
});
