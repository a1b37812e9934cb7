import { readdirSync } from "node:fs";
import {
  packageNameOf,
  RECIPE_FILE_NAMES,
  type RecipeFile,
  type Repository,
} from "../repository.ts";

export interface RepositoryScan {
  /** Sorted by name. */
  readonly files: readonly RecipeFile[];
  /** The paths at which a change would add, remove or replace a recipe. */
  readonly lookedAt: readonly string[];
  /** Folders with a recipe that cannot be used, each with the reason. */
  readonly skipped: readonly string[];
}

const PACKAGE_NAME = /^\w[\w-]*$/;

export function scanRepository(
  repository: Repository,
  exists: (path: string) => boolean,
): RepositoryScan {
  const { packagesDirectory } = repository;
  const files = new Map<string, RecipeFile>();
  const lookedAt = [`${packagesDirectory}/.`];
  const skipped: string[] = [];
  // Of `py_a` and `py-a`, the one that Python can import comes first.
  for (const folder of readdirSync(packagesDirectory).sort().reverse()) {
    if (/^(\.|__)/.test(folder)) continue;
    const candidates = RECIPE_FILE_NAMES.map((name) => `${packagesDirectory}/${folder}/${name}`);
    const path = candidates.find(exists);
    lookedAt.push(...(path ? candidates.slice(0, candidates.indexOf(path)) : candidates));
    if (!path) continue;
    const name = packageNameOf(folder, repository);
    if (!PACKAGE_NAME.test(name)) skipped.push(`${path}: "${name}" is not a valid package name.`);
    else if (files.has(name)) skipped.push(`${path}: ${files.get(name)?.path} has the same name.`);
    else files.set(name, { name, path, repository });
  }
  return {
    files: [...files.values()].sort((a, b) => (a.name < b.name ? -1 : 1)),
    lookedAt,
    skipped,
  };
}
