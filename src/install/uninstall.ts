import { isRunTimeEdge } from "../recipe/environment-traversal.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import type { Store } from "../store/store.ts";
import { TspackError } from "../system/errors.ts";
import { removeInBatches, type Leaving, type RemovalSettings } from "./remove-in-batches.ts";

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

/** Throws if an installed package needs `node` to run, other than those that are `leaving`. */
export function requireUnneeded(store: Store, node: ConcreteSpec, leaving: Leaving): void {
  const dependents = installedDependents(store, [node]).filter(({ hash }) => !leaving.has(hash));
  if (dependents.length === 0) return;
  throw new TspackError(
    "STILL_NEEDED",
    `${labelOf(node)} is now needed by ${dependents.map(labelOf).join(", ")}.`,
    {
      hint: "Another process installed that meanwhile. Run the command again to decide afresh.",
    },
  );
}

/** Removes packages, waiting for whoever is building with them. */
export function uninstall(
  nodes: readonly ConcreteSpec[],
  settings: RemovalSettings & { readonly force?: boolean },
): Promise<void> {
  const { store, force, signal } = settings;
  return removeInBatches(dependentsFirst(store, nodes), settings, {
    whenLocked: (node) => store.lockPrefix(node, "exclusive", { signal }),
    // The build that this waited for has probably added a dependent.
    check: (node, leaving) => (force ? undefined : requireUnneeded(store, node, leaving)),
    onRefused(_, error) {
      throw error;
    },
  });
}
