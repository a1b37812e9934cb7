/* The commands of `pkg` that read the recipes as they are now. */
import type { Repositories } from "../../repo/repositories.ts";
import type { RecipeFile } from "../../repo/repository.ts";
import { requireNamespace, unknownPackageError } from "../../repo/unknown-package.ts";
import { usageError } from "../../system/errors.ts";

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

/** With -Z and -n, grep ends a path with NUL, and goes on with `LINE:TEXT` unless it lists files. */
export function matchesIn(output: string, files: readonly RecipeFile[]): object[] {
  const byPath = new Map(files.map((file) => [file.path, file]));
  return [...output.matchAll(/([^\0\n]+)\0(?:(\d+):([^\n]*))?/g)].flatMap(
    ([, path, line, text]) => {
      const file = byPath.get(path);
      return file ? { ...recipeFileJson(file), ...(line && { line: Number(line), text }) } : [];
    },
  );
}
