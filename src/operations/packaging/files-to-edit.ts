import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { writeEditorTypes } from "../../repo/editor-types.ts";
import {
  folderNameOf,
  languageOf,
  RECIPE_FILE_NAMES,
  type RecipeFile,
  type Repository,
} from "../../repo/repository.ts";
import { requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpec } from "../../spec/parse.ts";
import { hasErrorCode, TspackError } from "../../system/errors.ts";
import { chosenRepository, isBundled } from "./chosen-repository.ts";

export async function recipeFile(
  context: Context,
  text: string,
  repository?: Repository,
): Promise<RecipeFile> {
  const { name = text, namespace } = parseSpec(text);
  if (repository) {
    const folder = join(repository.packagesDirectory, folderNameOf(name, repository));
    const path = RECIPE_FILE_NAMES.map((file) => join(folder, file)).find(existsSync);
    if (path) return { name, path, repository };
    throw new TspackError(
      "UNKNOWN_PACKAGE",
      `The repository ${repository.namespace} has no package "${name}".`,
      {
        hint: "`tspack create` writes a new recipe.",
      },
    );
  }
  // A broken recipe has no metadata, and is the one that most needs editing.
  const repos = await reposOf(context);
  return (
    repos.recipeFile(name, namespace) ??
    repos.recipeFile(requireRecipe(repos, { name, namespace }).name)!
  );
}

function buildSystemFile(text: string, repositories: readonly Repository[]): string {
  const [, namespace, name = text] = /^(.+)\.(?!py$)(\w+)$/.exec(text) ?? [];
  const found = repositories
    .filter((repository) => (namespace ?? repository.namespace) === repository.namespace)
    .map(({ root }) => join(root, "build_systems", name && `${name.replace(/\.py$/, "")}.py`))
    .find(existsSync);
  if (found) return found;
  throw new TspackError(
    "UNKNOWN_BUILD_SYSTEM",
    `No repository has ${text ? `the build system "${text}"` : "build systems"}.`,
    {
      hint: "Those of Python recipes are in a repository's build_systems folder. Those of package.ts are part of tspack.",
    },
  );
}

export function prepare({ reporter }: Context, { name, path, repository }: RecipeFile): string {
  if (isBundled(repository)) {
    reporter.warn(
      `${name} comes with tspack, so an update undoes your edit. A copy in a repository of your own lasts.`,
    );
  } else if (languageOf(path) === "typescript") {
    try {
      writeEditorTypes(repository.root);
    } catch (error) {
      if (!hasErrorCode(error, "EACCES", "EPERM", "EROFS")) throw error;
    }
  }
  return path;
}

export async function filesToEdit(
  context: Context,
  words: readonly string[],
  options: { readonly repo?: string; readonly namespace?: string; readonly buildSystem?: boolean },
): Promise<string[]> {
  const repository = await chosenRepository(context, options);
  const repositories = repository ? [repository] : (await reposOf(context)).repositories;
  if (options.buildSystem) {
    const names = words.length > 0 ? words : [""];
    return names.map((name) => buildSystemFile(name, repositories));
  }
  if (words.length === 0) return [repositories[0].packagesDirectory];
  const files = await Promise.all(words.map((text) => recipeFile(context, text, repository)));
  return files.map((file) => prepare(context, file));
}
