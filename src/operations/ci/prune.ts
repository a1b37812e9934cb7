/* Decides which packages of an environment get a job. */
import { WRAPPER_PACKAGE } from "../../build/install-wrapper.ts";
import { affectedHashes, stackHasChanged, touchedNodes } from "../../ci/affected-packages.ts";
import { switchOf } from "../../ci/pipeline-variables.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { cachedHashes } from "./caches.ts";

export type PruningOptions = Readonly<
  Record<`${"prune" | "noPrune"}${"Dag" | "Unaffected" | "Externals"}` | "checkIndexOnly", boolean>
>;

export interface Pruning {
  readonly upToDate: boolean;
  readonly unaffected: boolean;
  readonly externals: boolean;
  readonly indexOnly: boolean;
}

export interface JobSelection {
  /** Why a package gets no job, by its hash. */
  readonly pruned: ReadonlyMap<string, string>;
  readonly cached: ReadonlySet<string>;
}

/** A variable beats an option, so that one run of a pipeline can differ from its file. */
export function pruningFrom({ variables }: Context, options: PruningOptions): Pruning {
  for (const kind of ["Dag", "Unaffected", "Externals"] as const)
    requireAtMostOne(options, [`prune${kind}`, `noPrune${kind}`]);
  return {
    upToDate: switchOf(variables.SPACK_PRUNE_UP_TO_DATE) ?? !options.noPruneDag,
    unaffected: switchOf(variables.SPACK_PRUNE_UNTOUCHED) ?? options.pruneUnaffected,
    externals: !options.noPruneExternals,
    indexOnly: options.checkIndexOnly,
  };
}

function dependentDepth({ variables, reporter }: Context): number {
  const text = variables.SPACK_PRUNE_UNTOUCHED_DEPENDENT_DEPTH;
  if (text && /^-?\d+$/.test(text)) return Number(text);
  if (text)
    reporter.warn(`SPACK_PRUNE_UNTOUCHED_DEPENDENT_DEPTH is ignored: "${text}" is no number.`);
  return Infinity;
}

/** Nothing if any package may be affected. */
async function affectedIn(
  context: Context,
  directory: string,
  nodes: readonly ConcreteSpec[],
): Promise<Set<string> | undefined> {
  const { reporter, variables } = context;
  const hasChanged = await stackHasChanged(directory, variables);
  const touched = !hasChanged && (await touchedNodes(nodes, await reposOf(context), variables));
  if (touched) return affectedHashes(nodes, touched, dependentDepth(context));
  const what = hasChanged ? "the environment or the pipeline" : "no recipe";
  reporter.status(`The last commit changed ${what}, so every package counts as affected.`);
  return undefined;
}

/** `nodes` are those of the environment in `directory`. */
export async function prune(
  context: Context,
  directory: string,
  nodes: readonly ConcreteSpec[],
  pruning: Pruning,
): Promise<JobSelection> {
  const affected = pruning.unaffected ? await affectedIn(context, directory, nodes) : undefined;
  const pruned = new Map<string, string>();
  for (const { hash, name, external } of nodes) {
    if (external && pruning.externals) pruned.set(hash, "external spec");
    else if (name === WRAPPER_PACKAGE) pruned.set(hash, "made by each job");
    else if (affected?.has(hash) === false) pruned.set(hash, "unaffected by change");
  }
  const open = nodes.filter(({ hash, external }) => !external && !pruned.has(hash));
  const cached = await cachedHashes(context, open, pruning);
  for (const hash of pruning.upToDate ? cached : []) pruned.set(hash, "up-to-date");
  return { pruned, cached };
}
