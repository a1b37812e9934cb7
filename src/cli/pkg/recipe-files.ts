/* The commands of `pkg` that read the recipes as they are now. */
import type { Repositories } from "../../repo/repositories.ts";
import type { RecipeFile } from "../../repo/repository.ts";
import { requireNamespace, unknownPackageError } from "../../repo/unknown-package.ts";
import { usageError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";
import { defineCommand } from "../command.ts";
import { jsonOption } from "../json-option.ts";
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

export function recipeFileJson({ name, repository, path }: RecipeFile): object {
  return { name, namespace: repository.namespace, path };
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

export const hash = defineCommand({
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
