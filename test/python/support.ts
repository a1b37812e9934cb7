import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { pythonLanguage } from "../../src/repo/python/language.ts";
import type { IndexedRecipe } from "../../src/repo/recipe-language.ts";
import { packageNameOf, type RecipeFile, type Repository } from "../../src/repo/repository.ts";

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

export function languageFor(repositories: Repository[], cacheDirectory: string, variables = {}) {
  const warnings: string[] = [];
  const recipeNamed = (name: string) =>
    repositories.flatMap(recipesIn).find((f) => f.name === name);
  const language = pythonLanguage({
    repositories,
    cacheDirectory,
    variables: { PATH: "/usr/bin:/bin", SPACK_PYTHON: process.env.SPACK_PYTHON, ...variables },
    warn: (message) => warnings.push(message),
    providers: () => true,
    recipesTagged: () => [],
    recipeNamed,
  });
  async function index(files: RecipeFile[]): Promise<Record<string, IndexedRecipe>> {
    const results = {};
    await language.index(files, (recipe) => (results[recipe.file.name] = recipe));
    return results;
  }
  return { language, index, warnings };
}
