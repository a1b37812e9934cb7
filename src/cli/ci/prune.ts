/* Decides which packages of an environment get a job. */
import { affectedHashes, stackHasChanged, touchedNodes } from "../../ci/affected-packages.ts";
import { switchOf } from "../../ci/pipeline-variables.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import type { OptionDefinitions, OptionValues } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { reposOf } from "../parts/repos.ts";
import { cachedHashes } from "./caches.ts";

export const pruningOptions = {
  "prune-dag": { type: "boolean", help: "No job for what a build cache has (the default)" },
  "no-prune-dag": { type: "boolean", help: "A job even for what a build cache has" },
  "prune-unaffected": { type: "boolean", help: "No job for what the last commit cannot affect" },
  "no-prune-unaffected": { type: "boolean", help: "Take no notice of commits (the default)" },
  "prune-externals": { type: "boolean", help: "No job for an external (the default)" },
  "no-prune-externals": { type: "boolean", help: "A job even for an external" },
  "check-index-only": { type: "boolean", help: "Trust the caches' indexes to list all they have" },
} as const satisfies OptionDefinitions;

export interface Pruning {
  readonly upToDate: boolean;
  readonly unaffected: boolean;
  readonly externals: boolean;
  readonly indexOnly: boolean;
}

export interface Selection {
  /** Why a package gets no job, by its hash. */
  readonly pruned: ReadonlyMap<string, string>;
  readonly cached: ReadonlySet<string>;
}

/** A variable beats an option, so that one run of a pipeline can differ from its file. */
export function pruningFrom(
  { variables }: Context,
  options: OptionValues<typeof pruningOptions>,
): Pruning {
  for (const kind of ["dag", "unaffected", "externals"] as const)
    requireAtMostOne(options, [`prune-${kind}`, `no-prune-${kind}`]);
  return {
    upToDate: switchOf(variables.SPACK_PRUNE_UP_TO_DATE) ?? !options["no-prune-dag"],
    unaffected: switchOf(variables.SPACK_PRUNE_UNTOUCHED) ?? options["prune-unaffected"],
    externals: !options["no-prune-externals"],
    indexOnly: options["check-index-only"],
  };
}

function dependentDepth({ variables, terminal }: Context): number {
  const text = variables.SPACK_PRUNE_UNTOUCHED_DEPENDENT_DEPTH;
  if (text && /^-?\d+$/.test(text)) return Number(text);
  if (text)
    terminal.warn(`SPACK_PRUNE_UNTOUCHED_DEPENDENT_DEPTH is ignored: "${text}" is no number.`);
  return Infinity;
}

/** Nothing if any package may be affected. */
async function affectedIn(
  context: Context,
  directory: string,
  nodes: readonly ConcreteSpec[],
): Promise<Set<string> | undefined> {
  const { terminal, variables } = context;
  const hasChanged = await stackHasChanged(directory, variables);
  const touched = !hasChanged && (await touchedNodes(nodes, await reposOf(context), variables));
  if (touched) return affectedHashes(nodes, touched, dependentDepth(context));
  const what = hasChanged ? "the environment or the pipeline" : "no recipe";
  terminal.status(`The last commit changed ${what}, so every package counts as affected.`);
  return undefined;
}

/** `nodes` are those of the environment in `directory`. */
export async function prune(
  context: Context,
  directory: string,
  nodes: readonly ConcreteSpec[],
  pruning: Pruning,
): Promise<Selection> {
  const affected = pruning.unaffected ? await affectedIn(context, directory, nodes) : undefined;
  const pruned = new Map<string, string>();
  for (const { hash, external } of nodes) {
    if (external && pruning.externals) pruned.set(hash, "external spec");
    else if (affected?.has(hash) === false) pruned.set(hash, "unaffected by change");
  }
  const open = nodes.filter(({ hash, external }) => !external && !pruned.has(hash));
  const cached = await cachedHashes(context, open, pruning);
  for (const hash of pruning.upToDate ? cached : []) pruned.set(hash, "up-to-date");
  return { pruned, cached };
}

export function printSelection(
  { terminal }: Context,
  nodes: readonly ConcreteSpec[],
  { pruned, cached }: Selection,
): void {
  const { paint } = terminal;
  const sorted = nodes.toSorted((a, b) => labelOf(a).localeCompare(labelOf(b)));
  const kept = sorted.filter(({ hash }) => !pruned.has(hash));
  if (kept.length > 0) terminal.status("Rebuild list:");
  for (const node of kept) {
    const why = node.external
      ? "external spec"
      : cached.has(node.hash)
        ? "up-to-date"
        : "in no cache";
    terminal.print(`  ${paint("green", "[x]")}  ${labelOf(node)} (${why})`);
  }
  if (pruned.size > 0) terminal.status("Prune list:");
  for (const node of sorted.filter(({ hash }) => pruned.has(hash)))
    terminal.print(paint("dim", `   -   ${labelOf(node)} (${pruned.get(node.hash)})`));
}
