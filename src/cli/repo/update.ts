import type { Config } from "../../config/config.ts";
import { fetchRepository } from "../../repo/git-repository.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  readSource,
  type RepositorySource,
} from "../../repo/repository-source.ts";
import { withoutCredentials } from "../../system/download.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { GitRevision } from "../../system/git.ts";
import { didYouMean } from "../../system/suggest.ts";
import { defineCommand } from "../command.ts";
import { withConfigLock } from "../config/lock.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { configOf } from "../parts/config.ts";
import { pathOption, revisionOptions, scopeOption } from "./options.ts";

type Pin = Pick<GitRevision, "branch" | "tag" | "commit">;

const PIN_KEYS = ["branch", "tag", "commit"] as const;
const OUTCOMES = {
  cloned: "Cloned.",
  updated: "Updated successfully.",
  unchanged: "Already up to date.",
};

function sourceNamed(config: Config, name: string): RepositorySource {
  const sources = [...configuredSources(config), ...BUNDLED_SOURCES];
  const found = sources.find((source) => source.name === name);
  if (found) return found;
  const names = sources.map((source) => source.name);
  throw new TspackError("UNKNOWN_REPOSITORY", `There is no repository named ${name}.`, {
    hint: didYouMean(name, names) ?? `The names are: ${names.join(", ")}.`,
  });
}

function requireGit({ name, git, directory }: RepositorySource): GitRevision {
  if (git) return git;
  throw new TspackError(
    "NOT_A_GIT_REPOSITORY",
    `${name} is the folder ${directory}, not a git URL.`,
    {
      hint: "To change it, use `tspack repo remove` and `tspack repo add`.",
    },
  );
}

function pinIn(options: Pin): Pin | undefined {
  requireAtMostOne(options, PIN_KEYS);
  const { branch, tag, commit } = options;
  return (branch ?? tag ?? commit) === undefined ? undefined : { branch, tag, commit };
}

/** Undefined values are left as they are, except that one kind of pin replaces the others. */
function changeEntry(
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

export const update = defineCommand({
  summary: "Clone git repositories, or bring them up to date",
  arguments: "[NAME...]",
  options: {
    ...revisionOptions,
    remote: { type: "string", short: "r", help: "The git remote to fetch from" },
    scope: { ...scopeOption, help: "The config scope that records a new branch, tag or commit" },
  },
  examples: ["tspack repo update builtin", "tspack repo update builtin --tag v2026.06.0"],
  async run({ positionals, options }, context) {
    const { terminal, variables } = context;
    const config = configOf(context);
    const pin = pinIn(options);
    if (pin && positionals.length !== 1)
      throw usageError("--branch, --tag and --commit need the name of one repository.");
    config.scopeNamed(options.scope);
    const sources =
      positionals.length > 0
        ? positionals.map((name) => sourceNamed(config, name))
        : configuredSources(config).filter(({ git }) => git);
    if (sources.length === 0) terminal.status("No repository comes from git.");
    for (const source of sources) {
      if (!source.git && !pin) {
        terminal.status(`${source.name}: A local folder, with nothing to fetch.`);
        continue;
      }
      const revision = { ...requireGit(source), ...pin };
      terminal.note(`${source.name}: Fetching ${withoutCredentials(revision.url)}`);
      const outcome = await fetchRepository(revision, source.directory, {
        variables,
        remote: options.remote,
        update: true,
      });
      if (pin)
        await withConfigLock(context, () => changeEntry(config, source.name, options.scope, pin));
      terminal.status(`${source.name}: ${OUTCOMES[outcome]}`);
      for (const { error } of readSource(config, source)) if (error) throw error;
    }
  },
});

export const set = defineCommand({
  summary: "Change the settings of a git repository",
  arguments: "NAME",
  options: {
    destination: { type: "string", value: "FOLDER", help: "Where its clone lies" },
    path: pathOption,
    ...revisionOptions,
    scope: scopeOption,
  },
  async run({ positionals: [name], options }, context) {
    const config = configOf(context);
    requireGit(sourceNamed(config, name));
    const pin = pinIn(options);
    const destination = options.destination && config.expandPath(options.destination);
    const paths = options.path.length > 0 ? options.path : undefined;
    if (!destination && !paths && !pin)
      throw usageError(
        "Nothing to set.",
        "Give --destination, --path, --branch, --tag or --commit.",
      );
    await withConfigLock(context, () =>
      changeEntry(config, name, options.scope, { destination, paths, ...pin }),
    );
    context.terminal.status(`Updated repo '${name}'.`);
    if (pin) context.terminal.note(`Run \`tspack repo update ${name}\` to check that out.`);
  },
});
