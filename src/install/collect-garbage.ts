import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { DependencyType } from "../spec/dependency-type.ts";
import type { Store } from "../store/store.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { removeInBatches, type RemovalSettings } from "./remove-in-batches.ts";
import { dependentsFirst, requireUnneeded } from "./uninstall.ts";

export interface GarbageRules {
  /** What to keep, with all that it needs. A root need not be installed itself. */
  readonly roots: readonly ConcreteSpec[];
  /** More roots, by the hashes of their records: a whole store's graphs would fill memory. */
  readonly recordedRoots?: readonly string[];
  readonly keepBuildDependencies: boolean;
}

/** The packages of this store that no root needs. */
export function findGarbage(store: Store, rules: GarbageRules): ConcreteSpec[] {
  const types: DependencyType[] = ["link", "run"];
  if (rules.keepBuildDependencies) types.push("build");
  const isKept = (edge: { readonly types: readonly DependencyType[] }): boolean =>
    edge.types.some((type) => types.includes(type));
  const graphs = new Map(rules.roots.map((root) => [root.hash, root]));
  for (const { edges } of graphs.values())
    for (const { spec } of edges.filter(isKept)) graphs.set(spec.hash, spec);
  const needed = new Set([...graphs.keys(), ...(rules.recordedRoots ?? [])]);
  for (const hash of needed) {
    const edges = graphs.has(hash) ? [] : (store.recordOf(hash)?.dependencies ?? []);
    for (const { key } of edges.filter(isKept)) needed.add(key);
    // The prefix of a deprecated package is a link to that of its replacement.
    const replacement = store.replacementOf(hash);
    if (replacement) needed.add(replacement.hash);
  }
  // One that nothing needs goes too, or its link would outlive what it leads to.
  return store
    .query(undefined, { tree: "local", statuses: ["installed", "deprecated"] })
    .filter(({ hash }) => !needed.has(hash))
    .map(({ spec }) => spec);
}

/** Removes what `findGarbage` found, but for whatever has come into use since. It never waits. */
export async function collectGarbage(
  garbage: readonly ConcreteSpec[],
  settings: RemovalSettings & { readonly onSpared: (node: ConcreteSpec, reason: string) => void },
): Promise<void> {
  const { store, onSpared } = settings;
  const wasExplicit = new Set(garbage.filter(({ hash }) => store.recordOf(hash)?.explicit));
  store.checkWritable();
  await removeInBatches(dependentsFirst(store, garbage), settings, {
    // A running install holds a shared lock on each dependency that no record ties down yet.
    whenLocked: async (node) => void onSpared(node, "in use"),
    check(node, leaving) {
      requireUnneeded(store, node, leaving);
      if (store.recordOf(node.hash)?.explicit && !wasExplicit.has(node)) {
        throw new TspackError("STILL_NEEDED", `${node.name} was installed explicitly meanwhile.`);
      }
    },
    onRefused(node, error) {
      if (!hasErrorCode(error, "STILL_NEEDED", "NOT_PERMITTED")) throw error;
      onSpared(node, hasErrorCode(error, "STILL_NEEDED") ? "in use" : "another user's");
    },
  });
}
