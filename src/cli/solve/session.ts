import { readSetting } from "../../concretize/config/read-setting.ts";
import type { ReuseSetting } from "../../concretize/config/reuse-policy.ts";
import {
  concretize,
  type Concretized,
  type ConcretizeOptions,
} from "../../concretize/concretize.ts";
import type { Request, Setting } from "../../concretize/inputs/setting.ts";
import { detectHost } from "../../spec/host.ts";
import { Spec } from "../../spec/spec.ts";
import type { Context } from "../context.ts";
import { withEngineTuned } from "../engine-tuning.ts";
import { indexedBinariesOf } from "../parts/buildcache.ts";
import { ensureCompilers } from "../parts/compilers.ts";
import type { ConcretizeSettings } from "../parts/concretize.ts";
import { configOf } from "../parts/config.ts";
import { withHostTools } from "../parts/host-tools.ts";
import { reposOf, whileCheckingRecipes } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { withModulePrefixes } from "./module-prefixes.ts";
import { prepareRequest } from "./prepare-request.ts";
import { solveProgress } from "./progress.ts";

function reuseFromOptions(
  configured: ReuseSetting | undefined,
  { options = {} }: ConcretizeSettings,
): ReuseSetting | undefined {
  if (options.fresh) return false;
  if (!options.reuse && !options["fresh-roots"]) return undefined;
  return { ...(typeof configured === "object" ? configured : {}), roots: !options["fresh-roots"] };
}

/** Gathers what solving these specs takes, and runs `work` with progress shown. */
export async function withSolver<Result>(
  context: Context,
  specs: readonly Spec[],
  settings: ConcretizeSettings,
  work: (setting: Setting, request: Request, options: ConcretizeOptions) => Promise<Result>,
): Promise<Result> {
  const { terminal } = context;
  const repos = await reposOf(context);
  await ensureCompilers(context);
  const { roots, named } = await prepareRequest(context, repos, specs, [
    ...(settings.known ?? []),
    ...(settings.keep ?? []),
  ]);
  const config = await withHostTools(context, settings.config ?? configOf(context), roots);
  const concretizer = config.get("concretizer");
  const store = storeOf(context);
  const reuse = reuseFromOptions(concretizer.reuse, settings);
  const binaries =
    (reuse ?? concretizer.reuse) === false ? undefined : await indexedBinariesOf(context);
  const setting = await readSetting({
    config,
    catalog: repos,
    host: detectHost(),
    places: {
      ...settings.places,
      buildcache: binaries?.specsNamed,
      local: (name) => store.query(new Spec({ name })).map(({ spec }) => spec),
    },
    reuse,
    allowsDeprecated: settings.options?.deprecated,
    warn: terminal.warn,
  });
  const { tests, constraints, keep } = settings;
  const progress = solveProgress(terminal);
  try {
    return await withEngineTuned(() =>
      work(
        setting,
        {
          roots,
          tests,
          constraints,
          offered: [...named, ...(settings.reuse ?? []).flatMap((root) => root.traverse())],
        },
        {
          unify: settings.unify ?? concretizer.unify ?? true,
          keep,
          timeoutSeconds: concretizer.timeout,
          acceptsUnproven: concretizer.error_on_timeout === false,
          sourceOfRequest: settings.sourceOfRequest ?? (() => ({ file: "command line" })),
          onProgress: progress.report,
          warn: terminal.warn,
        },
      ),
    );
  } finally {
    progress.finish();
  }
}

export async function solveSpecs(
  context: Context,
  specs: readonly Spec[],
  settings: ConcretizeSettings,
): Promise<Concretized> {
  const { roots, costs } = await whileCheckingRecipes(context, () =>
    withSolver(context, specs, settings, concretize),
  );
  const located = await withModulePrefixes(roots, context.variables);
  const config = settings.config ?? configOf(context);
  if (!config.get("concretizer").splice?.explicit?.length) return { roots: located, costs };
  const { withExplicitSplices } = await import("./explicit-splices.ts");
  return { roots: await withExplicitSplices(context, config, specs, located), costs };
}
