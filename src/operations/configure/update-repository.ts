import type { Config } from "../../config/config.ts";
import { withConfigLock } from "../../context/config-lock.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { fetchRepository } from "../../repo/git-repository.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  readSource,
  type RepositorySource,
} from "../../repo/repository-source.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { GitRevision } from "../../system/git.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { didYouMean } from "../../system/suggest.ts";

export type Pin = Pick<GitRevision, "branch" | "tag" | "commit">;

const PIN_KEYS = ["branch", "tag", "commit"] as const;

export const OUTCOMES = {
  cloned: "Cloned.",
  updated: "Updated successfully.",
  unchanged: "Already up to date.",
};

export function sourceNamed(config: Config, name: string): RepositorySource {
  const sources = [...configuredSources(config), ...BUNDLED_SOURCES];
  const found = sources.find((source) => source.name === name);
  if (found) return found;
  const names = sources.map((source) => source.name);
  throw new TspackError("UNKNOWN_REPOSITORY", `There is no repository named ${name}.`, {
    hint: didYouMean(name, names) ?? `The names are: ${names.join(", ")}.`,
  });
}

export function requireGit({ name, git, directory }: RepositorySource): GitRevision {
  if (git) return git;
  throw new TspackError(
    "NOT_A_GIT_REPOSITORY",
    `${name} is the folder ${directory}, not a git URL.`,
    {
      hint: "To change it, use `tspack repo remove` and `tspack repo add`.",
    },
  );
}

/** Undefined values are left as they are, except that one kind of pin replaces the others. */
export function changeEntry(
  config: Config,
  name: string,
  scope: string | undefined,
  values: Record<string, unknown>,
): void {
  const pins = PIN_KEYS.some((key) => values[key] !== undefined);
  config.edit("repos", scope, (repos) => {
    for (const [key, value] of Object.entries(values))
      if (value !== undefined) repos.set([name, key], value);
    for (const key of pins ? PIN_KEYS : [])
      if (values[key] === undefined) repos.remove([name, key]);
  });
}

/** Those named, or else all that come from git. */
export async function updateRepositories(
  context: Context,
  names: readonly string[],
  options: Pin & { readonly scope?: string; readonly remote?: string },
): Promise<void> {
  const { reporter, variables } = context;
  const config = configOf(context);
  const pin = pinIn(options);
  if (pin && names.length !== 1)
    throw usageError("--branch, --tag and --commit need the name of one repository.");
  config.scopeNamed(options.scope);
  const sources =
    names.length > 0
      ? names.map((name) => sourceNamed(config, name))
      : configuredSources(config).filter(({ git }) => git);
  if (sources.length === 0) reporter.status("No repository comes from git.");
  for (const source of sources) {
    if (!source.git && !pin) {
      reporter.status(`${source.name}: A local folder, with nothing to fetch.`);
      continue;
    }
    const revision = { ...requireGit(source), ...pin };
    reporter.note(`${source.name}: Fetching ${withoutCredentials(revision.url)}`);
    const outcome = await fetchRepository(revision, source.directory, {
      variables,
      remote: options.remote,
      update: true,
    });
    if (pin)
      await withConfigLock(context, () => changeEntry(config, source.name, options.scope, pin));
    reporter.status(`${source.name}: ${OUTCOMES[outcome]}`);
    for (const { error } of readSource(config, source)) if (error) throw error;
  }
}

export function pinIn(options: Pin): Pin | undefined {
  requireAtMostOne(options, PIN_KEYS);
  const { branch, tag, commit } = options;
  return (branch ?? tag ?? commit) === undefined ? undefined : { branch, tag, commit };
}
