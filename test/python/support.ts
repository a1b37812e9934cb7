import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { IndexedRecipe, RecipeLanguage } from "../../src/repo/recipe-language.ts";
import { packageNameOf, type RecipeFile, type Repository } from "../../src/repo/repository.ts";
import type { Warn } from "../../src/system/errors.ts";

/** SPACK_PYTHON runs all these tests on another release of Python. */
export const interpreter = process.env.SPACK_PYTHON ?? "/usr/bin/python3";

export function repositoryAt(root: string, namespace: string, major = 2): Repository {
  const importRoot = major === 2 ? dirname(dirname(root)) : undefined;
  return {
    namespace,
    root,
    api: [major, 0],
    packagesDirectory: join(root, "packages"),
    importRoot,
  };
}

export const publicRepository = () =>
  repositoryAt(join(process.env.SPACK_PACKAGES!, "repos", "spack_repo", "builtin"), "builtin");

export function recipesIn(repository: Repository): RecipeFile[] {
  return readdirSync(repository.packagesDirectory)
    .map((folder) => ({
      name: packageNameOf(folder, repository),
      path: join(repository.packagesDirectory, folder, "package.py"),
      repository,
    }))
    .filter(({ path }) => existsSync(path));
}

export function settingFor(repositories: Repository[], cacheDirectory: string, warn: Warn) {
  const recipes = new Map(repositories.flatMap(recipesIn).map((file) => [file.name, file]));
  return {
    repositories,
    cacheDirectory,
    warn,
    variables: { PATH: "/usr/bin:/bin", SPACK_PYTHON: interpreter },
    providers: () => true,
    recipesTagged: () => [],
    extendeesOf: () => [],
    recipeNamed: (name: string) => recipes.get(name),
  };
}

export async function indexAll(language: RecipeLanguage, files: RecipeFile[]) {
  const results: Record<string, IndexedRecipe> = {};
  await language.index(files, (recipe) => (results[recipe.file.name] = recipe));
  return results;
}

/** A package.py whose class has this body. The body begins on line 5 and is indented here. */
export function recipe(className: string, body: string, base = "Package", preamble = ""): string {
  const lines = body.replace(/^\n/, "").trimEnd().split("\n");
  const margin = lines[0].search(/\S/);
  const indented = lines.map((line) => line && `    ${line.slice(margin)}`).join("\n");
  return `from spack.package import *\n${preamble}\n\nclass ${className}(${base}):\n${indented}\n`;
}
