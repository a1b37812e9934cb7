/* The other modules that a module loads or requires. It names only those that can be loaded. */
import { isRunTimeEdge } from "../recipe/environment-traversal.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import type { Warn } from "../system/errors.ts";
import { COMPILER, CORE, type LayerFolders, type Position } from "./hierarchy.ts";
import type { Module } from "./layout.ts";
import type { DependencySelection } from "./rules.ts";

/** A module that exists, here or upstream. */
export type Reference = Pick<Module, "name" | "position">;

function selectDependencies(node: ConcreteSpec, selection: DependencySelection): ConcreteSpec[] {
  if (selection === "none") return [];
  if (selection === "all") {
    return node.traverse({ types: LINK_OR_RUN, order: "topological", root: false });
  }
  return node.edges
    .filter((edge) => (selection === "run" ? edge.types.includes("run") : isRunTimeEdge(edge)))
    .map(({ spec }) => spec);
}

/** The packages whose modules `module` would name. */
export function referredPackages({ node, rules }: Module): ConcreteSpec[] {
  return [
    ...selectDependencies(node, rules.autoload),
    ...selectDependencies(node, rules.prerequisites),
  ];
}

/** Loading llvm for its libraries would unload the gcc that made the module visible. */
function swapsCompiler({ position: other }: Reference, { requires, provides }: Position): boolean {
  const offered = other.provides.get(COMPILER);
  const own = provides.get(COMPILER) ?? requires.get(COMPILER) ?? CORE;
  return offered !== undefined && own !== CORE && offered !== own;
}

/** In a hierarchy, a module whose folder an earlier one unlocks comes after that one. */
export function referredNames(
  { node, position }: Module,
  selection: DependencySelection,
  referenceTo: (node: ConcreteSpec) => Reference | undefined,
  warn: Warn,
): string[] {
  let waiting = selectDependencies(node, selection)
    .map(referenceTo)
    .filter((reference) => reference !== undefined)
    .filter((reference) => !swapsCompiler(reference, position));
  if (waiting.every((reference) => reference.position.requires.size === 0)) {
    return [...new Set(waiting.map(({ name }) => name))];
  }
  const loaded = new Set([CORE, ...position.requires.values(), ...position.provides.values()]);
  const isUnlocked = (folders: LayerFolders): boolean =>
    [...folders.values()].every((folder) => loaded.has(folder));
  const names = new Set<string>();
  for (let count = Infinity; waiting.length < count;) {
    count = waiting.length;
    waiting = waiting.filter((reference) => {
      if (!isUnlocked(reference.position.requires)) return true;
      names.add(reference.name);
      for (const folder of reference.position.provides.values()) loaded.add(folder);
      return false;
    });
  }
  for (const { name, position: other } of waiting) {
    const folder = [...other.requires.values()].join("/");
    warn(`The module of ${node.name} leaves out ${name}, which it cannot reach in ${folder}.`);
  }
  return [...names];
}
