import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Module } from "./layout.ts";
import type { ModuleTree } from "./module-tree.ts";
import { referredPackages } from "./references.ts";
import { writeModules } from "./write-modules.ts";

/** The modules on disk, other than those of `nodes`, that would load or require one of theirs. */
export function referringModules(tree: ModuleTree, nodes: readonly ConcreteSpec[]): Module[] {
  const { layout } = tree;
  const { store } = layout.sources;
  const targets = new Set(nodes.map(({ hash }) => hash));
  const selections = layout.settings.rules.flatMap(({ value }) => [
    value.autoload,
    value.prerequisites,
  ]);
  // Looking for the dependents of one package builds only their nodes, not the whole store's.
  const candidates =
    nodes.length === 1 && !selections.includes("all")
      ? store.dependentsOf(nodes[0].hash)
      : store.records();
  return candidates
    .filter(({ hash, installed }) => installed && !targets.has(hash))
    .flatMap(({ spec }) => layout.moduleOf(spec) ?? [])
    .filter((module) => referredPackages(module).some(({ hash }) => targets.has(hash)))
    .filter((module) => tree.has(module));
}

/**
 * Removes the files of `nodes`, after rewriting the modules that name them, which it returns.
 * The caller holds the lock.
 */
export async function removeModules(
  tree: ModuleTree,
  nodes: readonly ConcreteSpec[],
  paths: readonly string[],
): Promise<Module[]> {
  const referring = referringModules(tree, nodes);
  if (referring.length > 0) await writeModules(tree, referring, { without: nodes });
  for (const path of paths) tree.remove(path);
  tree.saveIndex();
  return referring;
}
