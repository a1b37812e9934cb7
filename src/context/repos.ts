import type { Config } from "../config/config.ts";
import { recipeCacheDirectory } from "../config/locations.ts";
import { FEW_RECIPES, type IndexOptions, type RecipeChoice } from "../repo/index/stored-index.ts";
import { configuredAttributes } from "../repo/package-attributes.ts";
import { Repositories } from "../repo/repositories.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  isOffItsPin,
  isPublic,
  needsCloning,
  readSource,
  type RepositorySource,
} from "../repo/repository-source.ts";
import type { Repository } from "../repo/repository.ts";
import { formatLocation, TspackError } from "../system/errors.ts";
import { configOf } from "./config.ts";
import { oncePerContext, type Context } from "./context.ts";

const faultsOf = oncePerContext((): TspackError[] => []);

/** With a repository left out or at another revision, a solve would take other recipes than config names. */
export function requireConfiguredRepos(context: Context): void {
  const [fault] = faultsOf(context);
  if (fault && context.settings.isStrict) throw fault;
}

async function repositoriesIn(
  context: Context,
  config: Config,
  source: RepositorySource,
): Promise<Repository[]> {
  const { reporter, variables } = context;
  if (source.git && needsCloning(source)) {
    if (isPublic(source)) return [];
    const { withoutCredentials } = await import("../system/public-url.ts");
    reporter.note(
      `Cloning the repository ${source.name} from ${withoutCredentials(source.git.url)}`,
    );
    const { fetchRepository } = await import("../repo/git-repository.ts");
    await fetchRepository(source.git, source.directory, { variables, update: false });
  }
  if (isOffItsPin(source)) {
    const message = `The repository ${source.name} is not at the revision that the config names.`;
    const hint = `Run \`tspack repo update ${source.name}\`.`;
    reporter.warn(`${message} ${hint}`);
    faultsOf(context).push(
      new TspackError("BAD_REPOSITORY", message, { hint, source: source.source }),
    );
  }
  return readSource(config, source).flatMap(({ repository, error }) => {
    if (repository) return repository;
    const place = error.source ?? source.source;
    const problem = place ? `${formatLocation(place)}: ${error.message}` : error.message;
    reporter.warn(`Skipping the repository ${source.name}: ${problem}`);
    faultsOf(context).push(
      new TspackError("BAD_REPOSITORY", `Cannot solve without the repository ${source.name}.`, {
        hint: `Mend it, or run \`tspack repo remove ${source.name}\`.`,
        source: source.source,
      }),
    );
    return [];
  });
}

/** The repositories that a config names, then the bundled ones, with their indexes up to date. */
export async function reposWith(
  context: Context,
  config: Config,
  checking: Pick<IndexOptions, "checkLater" | "about"> = {},
): Promise<Repositories> {
  const { reporter, variables } = context;
  const sources = configuredSources(config);
  const byRoot = new Map<string, Repository>();
  for (const source of [...sources, ...BUNDLED_SOURCES]) {
    for (const repository of await repositoriesIn(context, config, source))
      byRoot.set(repository.root, repository);
  }
  const absent = sources.find(needsCloning);
  const repos = await Repositories.open({
    repositories: [...byRoot.values()],
    cacheDirectory: recipeCacheDirectory(config),
    ...checking,
    attributesOf: (name) => configuredAttributes(config, name),
    variables,
    warn: reporter.warn,
    onProgress(progress) {
      if (progress.total > FEW_RECIPES) reporter.emit({ kind: "indexing", ...progress });
    },
    onWait: (namespace) => reporter.note(`Waiting for another process to index ${namespace}`),
    unknownPackageHint:
      absent && `For Spack's public recipes, run \`tspack repo update ${absent.name}\`.`,
  });
  context.closeAtEnd(repos);
  return repos;
}

const slotOf = oncePerContext((): { repos?: Promise<Repositories> } => ({}));

export function reposOf(context: Context): Promise<Repositories> {
  return (slotOf(context).repos ??= reposWith(context, configOf(context)));
}

/** For a question about a few recipes, which need not wait for a look at thousands of files. */
export function reposAbout(context: Context, about: RecipeChoice): Promise<Repositories> {
  return slotOf(context).repos ?? reposWith(context, configOf(context), { about });
}

/** The same for one package. A name without a recipe may be a virtual, which any recipe may provide. */
export async function reposAboutPackage(
  context: Context,
  name: string | undefined,
): Promise<Repositories> {
  const repos = await reposAbout(context, name === undefined ? [] : [name]);
  return name !== undefined && repos.recipeFile(name) ? repos : reposOf(context);
}

/** For a question that an edit to any recipe could change. `answer` must be safe to repeat. */
export function askAllRecipes<Answer>(
  context: Context,
  answer: (repos: Repositories) => Answer,
): Promise<Answer> {
  return whileCheckingRecipes(context, async () => answer(await reposOf(context)));
}

/**
 * Runs `work` on the stored index while another thread looks for edited recipes, and again if that
 * finds any. `work` gets the repositories from `reposOf`, and must be safe to repeat.
 *
 * `alsoAffectedBy` spares the look at thousands of files. It names the recipes that could change
 * the result besides those that `work` has read, or gives undefined if any could.
 */
export async function whileCheckingRecipes<Result>(
  context: Context,
  work: () => Promise<Result>,
  alsoAffectedBy?: (result: Result) => readonly string[] | undefined,
): Promise<Result> {
  const slot = slotOf(context);
  if (slot.repos) return work();
  const repos = await (slot.repos = reposWith(context, configOf(context), { checkLater: true }));
  if (!alsoAffectedBy) repos.startConfirming();
  const outcome = work();
  const others = await outcome.then(alsoAffectedBy ?? (() => undefined), () => undefined);
  const isCurrent = others ? repos.confirmRead(others) : repos.confirm();
  // The next question may be about recipes that have not been looked at.
  if (others || !isCurrent) slot.repos = undefined;
  return isCurrent ? outcome : work();
}
