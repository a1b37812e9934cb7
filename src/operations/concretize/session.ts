import type { Concretized, ConcretizeOptions } from "../../concretize/concretize.ts";
import { readSolverInputs } from "../../concretize/config/read-solver-inputs.ts";
import type { ReuseSetting } from "../../concretize/config/reuse-policy.ts";
import { warnOfMissingPrefixes } from "../../concretize/config/warnings.ts";
import type { Request, SolverInputs } from "../../concretize/inputs/solver-inputs.ts";
import { nodesToBuild } from "../../concretize/pin-commits.ts";
import { SpecCache } from "../../concretize/inputs/spec-cache.ts";
import { rivalRecipes } from "../../concretize/rival-recipes.ts";
import type { Config } from "../../config/config.ts";
import { indexedBinariesOf } from "../../context/build-caches.ts";
import { ensureCompilers } from "../../context/compilers.ts";
import { configOf } from "../../context/config.ts";
import { oncePerContext, type Context } from "../../context/context.ts";
import { reposOf, whileCheckingRecipes, requireConfiguredRepos } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { detectHost } from "../../spec/host.ts";
import { Spec } from "../../spec/spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { concretizeCached } from "./cached-solve.ts";
import type { ConcretizeSettings } from "./concretize.ts";
import { withHostTools } from "./host-tools.ts";
import { solvingOnThreads } from "./in-parallel.ts";
import { withModulePrefixes } from "./module-prefixes.ts";
import { placeReachableRefs, solveWithRefs } from "./place-refs.ts";
import { prepareRequest } from "./prepare-request.ts";
import { solveWarningsOf } from "./solve-warnings.ts";
import { withCommits } from "./with-commits.ts";

/** By repositories, since these are opened again when a recipe turns out to have been edited. */
const specCachesOf = oncePerContext(() => new WeakMap<Repositories, SpecCache>());

function specCacheFor(context: Context, repos: Repositories): SpecCache {
  const caches = specCachesOf(context);
  const cache = caches.get(repos) ?? new SpecCache();
  caches.set(repos, cache);
  return cache;
}

function reuseFromOptions(
  configured: ReuseSetting | undefined,
  { options = {} }: ConcretizeSettings,
): ReuseSetting | undefined {
  if (options.fresh) return false;
  if (!options.reuse && !options.freshRoots) return undefined;
  return { ...(typeof configured === "object" ? configured : {}), roots: !options.freshRoots };
}

async function reusableBinaries(context: Context, config: Config, settings: ConcretizeSettings) {
  const { reuse } = config.get("concretizer");
  return (reuseFromOptions(reuse, settings) ?? reuse) === false
    ? undefined
    : indexedBinariesOf(context);
}

/** Gathers what solving these specs takes, and runs `work` with progress shown. */
export async function withSolver<Result>(
  context: Context,
  specs: readonly Spec[],
  settings: ConcretizeSettings,
  work: (inputs: SolverInputs, request: Request, options: ConcretizeOptions) => Promise<Result>,
): Promise<Result> {
  const { reporter } = context;
  const repos = await reposOf(context);
  requireConfiguredRepos(context);
  await ensureCompilers(context);
  const known = [...(settings.known ?? []), ...(settings.keep ?? [])];
  const { roots, named } = await prepareRequest(context, repos, specs, known, settings.config);
  const config = await withHostTools(context, settings.config ?? configOf(context), roots);
  const concretizer = config.get("concretizer");
  const store = storeOf(context);
  const reuse = reuseFromOptions(concretizer.reuse, settings);
  const binaries = await reusableBinaries(context, config, settings);
  const offered = [...named, ...(settings.reuse ?? []).flatMap((root) => root.traverse())];
  const inputs = await readSolverInputs({
    config,
    catalog: repos,
    host: detectHost(),
    places: {
      ...settings.places,
      buildcache: binaries?.specsNamed,
      local: (name) => store.query(new Spec({ name })).map(({ spec }) => spec),
    },
    offered,
    reuse,
    allowsDeprecated: settings.options?.deprecated,
    placedRefs: settings.placedRefs ?? (await placeReachableRefs(context, config, roots)),
    specs: specCacheFor(context, repos),
    warn: solveWarningsOf(context).warn,
  });
  const { tests, keep } = settings;
  const constraints = (await prepareRequest(context, repos, settings.constraints ?? [], [])).roots;
  reporter.emit({ kind: "solving", activity: "starting" });
  try {
    return await context.computing(() =>
      work(
        inputs,
        {
          roots,
          tests,
          constraints,
          offered,
        },
        {
          unify: settings.unify ?? concretizer.unify ?? true,
          keep,
          timeoutSeconds: concretizer.timeout,
          acceptsUnproven: concretizer.error_on_timeout === false,
          sourceOfRequest: (root) =>
            settings.sources ? settings.sources[roots.indexOf(root)] : { file: "command line" },
          solveEach: solvingOnThreads(context, settings.options?.jobs),
          onProgress: (activity) => reporter.emit({ kind: "solving", activity }),
          warn: solveWarningsOf(context).warn,
        },
      ),
    );
  } finally {
    reporter.emit({ kind: "solved" });
  }
}

/** The names of all that a solve outside an environment could reuse. */
async function existingNames(
  context: Context,
  config: Config,
  settings: ConcretizeSettings,
): Promise<string[]> {
  return [
    ...Object.entries(config.get("packages")).flatMap(([name, one]) =>
      one?.externals?.length ? name : [],
    ),
    ...storeOf(context).names(),
    ...((await reusableBinaries(context, config, settings))?.names() ?? []),
    ...traverseNodes(settings.known ?? []).map(({ name }) => name),
  ];
}

export async function solveSpecs(
  context: Context,
  specs: readonly Spec[],
  settings: ConcretizeSettings,
): Promise<Concretized> {
  const configFor = () => settings.config ?? configOf(context);
  async function solveAndPin() {
    const { roots, costs, recipes, built, inputs } = await solveWithRefs(
      context,
      configFor(),
      specs,
      (placedRefs) =>
        withSolver(
          context,
          specs,
          { ...settings, placedRefs },
          async (inputs, request, options) => {
            const answer = await concretizeCached(context, configFor(), inputs, request, options);
            warnOfMissingPrefixes(answer.roots, inputs, solveWarningsOf(context).warn);
            const given = [...(request.offered ?? []), ...(options.keep ?? [])];
            return { ...answer, inputs, built: nodesToBuild(answer.roots, inputs, given) };
          },
        ),
    );
    const config = configFor();
    const packages = config.get("packages");
    const virtuals = Object.keys({ ...packages, ...packages.all?.providers }).filter(
      (name) => name !== "all" && !inputs.catalog.has(name),
    );
    return {
      roots: await withCommits(context, config, roots, built, settings.commitsFrom),
      costs,
      rivals: settings.isOnlyQuestion
        ? rivalRecipes(
            { roots, costs },
            inputs,
            virtuals,
            await existingNames(context, config, settings),
          )?.concat(recipes)
        : undefined,
    };
  }
  const { roots, costs } = await whileCheckingRecipes(
    context,
    solveAndPin,
    settings.isOnlyQuestion ? ({ rivals }) => rivals : undefined,
  );
  const config = configFor();
  const located = await withModulePrefixes(context, roots);
  if (!config.get("concretizer").splice?.explicit?.length) return { roots: located, costs };
  const { withExplicitSplices } = await import("./explicit-splices.ts");
  return { roots: await withExplicitSplices(context, config, specs, located), costs };
}
