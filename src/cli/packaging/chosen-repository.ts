/* The repository that `create` and `edit` work in. */
import { readRepository } from "../../repo/read-repository.ts";
import { BUNDLED_SOURCES } from "../../repo/repository-source.ts";
import type { Repository } from "../../repo/repository.ts";
import { requireNamespace } from "../../repo/unknown-package.ts";
import { usageError } from "../../system/errors.ts";
import type { OptionDefinitions } from "../command.ts";
import type { Context } from "../context.ts";
import { configOf } from "../parts/config.ts";
import { reposOf } from "../parts/repos.ts";

export const repositoryOptions = {
  repo: { type: "string", short: "r", value: "DIR", help: "Use the repository in this folder" },
  namespace: { type: "string", short: "N", help: "Use the repository that has this namespace" },
} as const satisfies OptionDefinitions;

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
