import { CORE } from "./hierarchy.ts";
import type { Module, ModuleLayout } from "./layout.ts";

/**
 * A warning for each folder of a hierarchy that none of `modules` unlocks, as when an MPI library
 * and its dependents were built with different compilers.
 */
export function unreachableFolders(layout: ModuleLayout, modules: readonly Module[]): string[] {
  const { hierarchy } = layout;
  // Upstream modules may unlock anything.
  if (!hierarchy || layout.sources.upstreamRoots.length > 0) return [];
  const unlocked = modules
    .filter(({ position }) => position.provides.size > 0)
    .flatMap(({ position }) => hierarchy.unlockedFolders(position));
  const byFolder = new Map(modules.map((x) => [[...x.position.requires.values()].join("/"), x]));
  byFolder.delete(CORE);
  return [...byFolder].flatMap(([folder, { node, position }]) => {
    const wanted = [...position.requires];
    const isUnlocked = unlocked.some(
      ({ parts }) =>
        parts.length === wanted.length &&
        parts.every((part, at) =>
          typeof part === "string" ? part === wanted[at][1] : part.layer === wanted[at][0],
        ),
    );
    if (isUnlocked) return [];
    return (
      `No module unlocks ${folder}, which holds that of ${node.name}. A compiler needs a module ` +
      "or a place in core_compilers, and a provider the same compiler as its dependents."
    );
  });
}
