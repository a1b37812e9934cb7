import { addRepository } from "../../../operations/configure/add-repository.ts";
import { scopeOption } from "../../options/config.ts";
import { pathOption, revisionOptions } from "../../options/repo.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Use the recipes in a folder or a git repository, before all others",
  arguments: "PATH_OR_URL [DESTINATION]",
  options: {
    name: { type: "string", help: "Its name in the config (by default, its namespace)" },
    path: pathOption,
    ...revisionOptions,
    ...scopeOption,
  },
  examples: [
    "tspack repo add ~/recipes/spack_repo/my_site",
    "tspack repo add --tag v1.2 https://example.org/recipes.git",
  ],
  changes: true,
  async run({ positionals, options }, context) {
    await addRepository(context, positionals, options);
  },
});
