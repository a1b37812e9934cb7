import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import type { Store } from "../store/store.ts";
import { NO_LOCK, type Lock } from "../system/lock.ts";
import { involvesDevelopment } from "./build-inputs.ts";
import { planInstall, type PlanOptions } from "./install-plan.ts";
import { hasVanished } from "./staleness.ts";

/** All that the run could come to replace, as a developer's folder may be edited while it waits. */
function replaceableHashes(
  roots: readonly ConcreteSpec[],
  store: Store,
  overwrite?: boolean,
): Set<string> {
  const changeable = traverseNodes(roots).filter(
    (node) => involvesDevelopment(node) || hasVanished(node, store),
  );
  return new Set([...changeable, ...(overwrite ? roots : [])].map(({ hash }) => hash));
}

/**
 * A run that replaces a package waits for all who use it, while it keeps others in use itself, so
 * two such runs could wait for each other for ever. They therefore take turns, if one replaces what
 * the other has in its graph. Call this before any prefix is locked, and release it after them all.
 */
export async function lockReplacements(
  roots: readonly ConcreteSpec[],
  store: Store,
  options: PlanOptions & { readonly signal: AbortSignal },
): Promise<Pick<Lock, "release">> {
  const replaceable = replaceableHashes(roots, store, options.overwrite);
  if (replaceable.size === 0) return NO_LOCK;
  // The plan adds what lies outside the graph: the origins of splices, and replacements.
  const used = traverseNodes([...roots, ...planInstall(roots, store, options).installed]);
  const nodes = used.filter((node) => !node.external);
  const locks: Lock[] = [];
  const release = (): void => locks.forEach((lock) => lock.release());
  try {
    // In the order of their hashes, so that these waits cannot form a circle either.
    for (const node of nodes.sort((a, b) => (a.hash < b.hash ? -1 : 1))) {
      const mode = replaceable.has(node.hash) ? "exclusive" : "shared";
      locks.push(await store.lockTurn(node, mode, options.signal));
    }
  } catch (error) {
    release();
    throw error;
  }
  return { release };
}
