/* The commands of `pkg` that read the recipes as they are now. */
import { canonicalDigest, canonicalSource } from "../../recipe/canonical-source.ts";
import type { Repositories } from "../../repo/repositories.ts";
import type { RecipeFile } from "../../repo/repository.ts";
import { requireNamespace, unknownPackageError } from "../../repo/unknown-package.ts";
import type { Spec } from "../../spec/spec.ts";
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

/** The text of a package.py that its hash covers, for a spec. */
export async function canonicalTextOf(repositories: Repositories, spec: Spec): Promise<string> {
  const file = recipeFileOf(repositories, spec);
  const pieces = await repositories.canonicalSource(file);
  if (pieces) return canonicalSource(pieces, (condition) => spec.satisfies(condition));
  throw usageError(
    `The recipe of ${file.name} is in TypeScript, and its hash covers all of it.`,
    "Leave out --canonical.",
  );
}

/** The recipe's part in the hash of a spec. */
export function recipeHashOf(repositories: Repositories, spec: Spec): string {
  const { name } = recipeFileOf(repositories, spec);
  const recipe = repositories.metadata(name, spec.namespace);
  if (!recipe) throw usageError(`${name} is a virtual package.`, "Name one of its providers.");
  if (recipe.canonical === undefined) return recipe.contentHash;
  return canonicalDigest(recipe.canonical, (condition) => spec.satisfies(condition));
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
