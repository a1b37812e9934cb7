import { isRunTimeEdge } from "../recipe/environment-traversal.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import type { Store } from "../store/store.ts";
import { TspackError } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { Hooks } from "./hooks.ts";

export interface UninstallSettings {
  readonly store: Store;
  readonly hooks: Hooks;
  readonly signal: AbortSignal;
  readonly onRemoved: (node: ConcreteSpec) => void;
}

/** The installed and deprecated packages that need any of `nodes` to run, directly or not. */
export function installedDependents(store: Store, nodes: readonly ConcreteSpec[]): ConcreteSpec[] {
  const reached = new Set(nodes.map(({ hash }) => hash));
  const dependents: ConcreteSpec[] = [];
  for (const hash of reached) {
    for (const record of store.mentionsOf(hash)) {
      const needsIt =
        record.deprecatedFor === hash ||
        record.spec.edges.some((edge) => edge.spec.hash === hash && isRunTimeEdge(edge));
      if (!needsIt || reached.has(record.hash)) continue;
      reached.add(record.hash);
      if (record.status !== "missing") dependents.push(record.spec);
    }
  }
  return dependents;
}

/** Removing in this order, an interruption never leaves a package without what it needs. */
export function dependentsFirst(store: Store, nodes: readonly ConcreteSpec[]): ConcreteSpec[] {
  const wanted = new Set(nodes.map(({ hash }) => hash));
  const seen = new Set<string>();
  const dependenciesFirst: ConcreteSpec[] = [];
  function visit(node: ConcreteSpec): void {
    if (seen.has(node.hash)) return;
    seen.add(node.hash);
    const replacement = store.replacementOf(node.hash);
    if (replacement) visit(replacement.spec);
    for (const { spec } of node.edges) visit(spec);
    if (wanted.has(node.hash)) dependenciesFirst.push(node);
  }
  [...nodes].reverse().forEach(visit);
  return dependenciesFirst.reverse();
}

/** Removes one package, whose exclusive lock the caller holds. `check` may throw to spare it. */
export async function removeLocked(
  node: ConcreteSpec,
  { store, hooks, signal, onRemoved }: UninstallSettings,
  check: () => void,
): Promise<void> {
  const record = store.recordOf(node.hash);
  // Another process may have removed it while this one waited.
  if (!record || record.status === "missing") return;
  store.requireChangeable(node, "uninstall");
  check();
  const event = { spec: node, prefix: record.path, explicit: record.explicit };
  await hooks.run({ name: "pre_uninstall", ...event }, signal);
  pausePoint("uninstall:before-remove");
  signal.throwIfAborted();
  await store.remove(node, check);
  pausePoint("uninstall:removed");
  await hooks.run({ name: "post_uninstall", ...event });
  onRemoved(node);
}

/** Throws if an installed package needs `node` to run. */
export function requireUnneeded(store: Store, node: ConcreteSpec): void {
  const dependents = installedDependents(store, [node]).map(labelOf);
  if (dependents.length === 0) return;
  throw new TspackError(
    "STILL_NEEDED",
    `${labelOf(node)} is now needed by ${dependents.join(", ")}.`,
    {
      hint: "Another process installed that meanwhile. Run the command again to decide afresh.",
    },
  );
}

/**
 * Removes packages, waiting for whoever is building with them. It holds one lock at a time, so it
 * cannot be part of a deadlock.
 */
export async function uninstall(
  nodes: readonly ConcreteSpec[],
  settings: UninstallSettings & { readonly force?: boolean },
): Promise<void> {
  const { store, force, signal } = settings;
  for (const node of dependentsFirst(store, nodes)) {
    const lock = await store.lockPrefix(node, "exclusive", { signal });
    try {
      // The build that this waited for has probably added a dependent.
      await removeLocked(node, settings, () => force || requireUnneeded(store, node));
    } finally {
      lock.release();
    }
  }
}
