import { existsSync, rmSync } from "node:fs";
import type { Config } from "../../config/config.ts";
import { withConfigLock } from "../../context/config-lock.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { fetchRepository } from "../../repo/git-repository.ts";
import {
  readSource,
  repositorySource,
  type RepositorySource,
} from "../../repo/repository-source.ts";
import type { Repository } from "../../repo/repository.ts";
import { TspackError, usageError, type Warn } from "../../system/errors.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import type { Pin } from "./update-repository.ts";

/** A URL, or git's `host:path`. */
const GIT_ADDRESS = /^[^/:]{2,}:/;

function usableRepositories(config: Config, source: RepositorySource, warn: Warn): Repository[] {
  const readings = readSource(config, source);
  const usable = readings.flatMap(({ repository }) => repository ?? []);
  const errors = readings.flatMap(({ error }) => error ?? []);
  if (usable.length === 0) throw errors[0];
  for (const error of errors) warn(`Skipping a repository: ${error.message}`);
  return usable;
}

export interface AddRepositoryOptions extends Pin {
  /** In the config. By default it is the namespace. */
  readonly name?: string;
  /** The repositories' folders inside a git checkout. */
  readonly path: string[];
  readonly scope?: string;
}

export async function addRepository(
  context: Context,
  [address, folder]: readonly string[],
  options: AddRepositoryOptions,
): Promise<void> {
  const { reporter, variables } = context;
  const { branch, tag, commit } = options;
  const config = configOf(context);
  requireAtMostOne(options, ["branch", "tag", "commit"]);

  const destination = folder && config.expandPath(folder);
  const paths = options.path.length > 0 ? options.path : undefined;
  const isGit = GIT_ADDRESS.test(address);
  if (!isGit && (destination ?? paths ?? branch ?? tag ?? commit)) {
    throw usageError(
      "A destination, --path, --branch, --tag and --commit need a git URL.",
      "For a git repository on this machine, use file:///PATH.",
    );
  }
  const existing = config.getIn(config.scopeNamed(options.scope), "repos");
  const refuseTaken = (name: string | undefined): void => {
    if (name === undefined || !(name in existing)) return;
    throw new TspackError(
      "REPOSITORY_EXISTS",
      `A repository with the name '${name}' already exists.`,
      {
        hint: `Give another with --name, or run \`tspack repo remove ${name}\` first.`,
      },
    );
  };
  refuseTaken(options.name);

  const setting = isGit
    ? { git: address, branch, tag, commit, destination, paths }
    : config.expandPath(address);
  const source = repositorySource(config, "", setting);
  const isNew = !existsSync(source.directory);
  try {
    const update = (branch ?? tag ?? commit) !== undefined;
    if (source.git) await fetchRepository(source.git, source.directory, { variables, update });
    const usable = usableRepositories(config, source, reporter.warn);
    if (options.name === undefined && usable.length > 1) {
      const namespaces = usable.map(({ namespace }) => namespace).join(", ");
      throw new TspackError(
        "AMBIGUOUS_REPOSITORY",
        `${withoutCredentials(address)} holds several repositories: ${namespaces}.`,
        {
          hint: "Give them one name with --name.",
        },
      );
    }
    const name = options.name ?? usable[0].namespace;
    refuseTaken(name);
    const entry = isGit || usable.length > 1 ? setting : usable[0].root;
    await withConfigLock(context, () =>
      config.edit("repos", options.scope, (repos) => repos.set([name], entry, { first: true })),
    );
    reporter.status(`Added repo to config with name '${name}'.`);
  } catch (error) {
    if (isGit && isNew) rmSync(source.directory, { recursive: true, force: true });
    throw error;
  }
}
