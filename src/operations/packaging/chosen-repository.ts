/* The repository that `create` and `edit` work in. */
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { readRepository } from "../../repo/read-repository.ts";
import { BUNDLED_SOURCES } from "../../repo/repository-source.ts";
import type { Repository } from "../../repo/repository.ts";
import { requireNamespace } from "../../repo/unknown-package.ts";
import { usageError } from "../../system/errors.ts";

export const isBundled = ({ root }: Repository): boolean =>
  BUNDLED_SOURCES.some(({ directory }) => directory === root);

/** Undefined if neither is given. */
export async function chosenRepository(
  context: Context,
  { repo, namespace }: { readonly repo?: string; readonly namespace?: string },
): Promise<Repository | undefined> {
  if (repo !== undefined) {
    const repository = readRepository(configOf(context).expandPath(repo));
    if ((namespace ?? repository.namespace) === repository.namespace) return repository;
    throw usageError(
      `${repository.root} has the namespace ${repository.namespace}, not ${namespace}.`,
      "Leave one out.",
    );
  }
  if (namespace === undefined) return undefined;
  const repos = await reposOf(context);
  requireNamespace(repos, namespace);
  return repos.repositories.find((each) => each.namespace === namespace);
}

export async function typescriptRoots(context: Context): Promise<string[]> {
  const repos = await reposOf(context);
  const hasTypescript = ({ namespace }: Repository): boolean =>
    repos
      .packageNames(namespace)
      .some((name) => repos.recipeFile(name, namespace)?.path.endsWith(".ts"));
  return repos.repositories
    .filter((each) => !isBundled(each) && hasTypescript(each))
    .map(({ root }) => root);
}
