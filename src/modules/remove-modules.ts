import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Module } from "./layout.ts";
import type { ModuleTree } from "./module-tree.ts";
import { referredPackages } from "./references.ts";
import { writeModules } from "./write-modules.ts";

/** The modules on disk, other than those of `nodes`, that would load or require one of theirs. */
function referringModules(tree: ModuleTree, nodes: readonly ConcreteSpec[]): Module[] {
  const { layout } = tree;
  const { store } = layout.sources;
  const targets = new Set(nodes.map(({ hash }) => hash));
  const selections = layout.settings.rules.flatMap(({ value }) => [
    value.autoload,
    value.prerequisites,
  ]);
  // Looking for the dependents builds only their nodes, not the whole store's.
  const dependents = () => nodes.flatMap(({ hash }) => store.dependentsOf(hash));
  const candidates = selections.includes("all")
    ? store.records()
    : [...new Map(dependents().map((record) => [record.hash, record])).values()];
  return candidates
    .filter(({ hash, installed }) => installed && !targets.has(hash))
    .flatMap(({ spec }) => layout.moduleOf(spec) ?? [])
    .filter((module) => referredPackages(module).some(({ hash }) => targets.has(hash)))
    .filter((module) => tree.owns(module));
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
