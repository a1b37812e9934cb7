/* The commands of `pkg` that read the recipes as they are now. */
import type { Repositories } from "../../repo/repositories.ts";
import type { RecipeFile } from "../../repo/repository.ts";
import { requireNamespace, unknownPackageError } from "../../repo/unknown-package.ts";
import { usageError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";
import { defineCommand } from "../command.ts";
import { reposOf } from "../parts/repos.ts";
import { specsFromArguments } from "../spec-arguments.ts";

export function recipeFileOf(
  repositories: Repositories,
  { name, namespace }: { name?: string; namespace?: string },
): RecipeFile {
  if (!name) throw usageError("The spec names no package.");
  if (namespace !== undefined) requireNamespace(repositories, namespace);
  const file = repositories.recipeFile(name, namespace);
  if (file) return file;
  throw unknownPackageError(repositories, name);
}

export const source = defineCommand({
  summary: "Print a package's recipe",
  arguments: "SPEC...",
  options: {
    canonical: {
      type: "boolean",
      short: "c",
      unsupported: "refuse",
      help: "Print what Spack hashes",
    },
  },
  async run({ positionals }, context) {
    const repositories = await reposOf(context);
    for (const spec of specsFromArguments(context, positionals))
      context.terminal.write(readText(recipeFileOf(repositories, spec).path));
  },
});

export const hash = defineCommand({
  summary: "Print a hash that changes when a recipe's code does",
  arguments: "SPEC...",
  async run({ positionals }, context) {
    const repositories = await reposOf(context);
    for (const spec of specsFromArguments(context, positionals)) {
      const { name } = recipeFileOf(repositories, spec);
      const metadata = repositories.metadata(name, spec.namespace);
      if (!metadata)
        throw usageError(`${name} is a virtual package.`, "Name one of its providers.");
      context.terminal.print(metadata.contentHash);
    }
  },
});
