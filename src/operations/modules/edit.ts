import type { Context } from "../../context/context.ts";
import type { ModuleChoice } from "../../modules/enabled.ts";
import type { ModuleTree } from "../../modules/module-tree.ts";
import { removeModules } from "../../modules/remove-modules.ts";
import { makeDefault } from "../../modules/tree-files.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError } from "../../system/errors.ts";
import { noModuleError } from "./lookup.ts";
import { changeTree, openTree } from "./open-tree.ts";
import { selectMatching, selectOne } from "./select.ts";

export interface RemoveModulesOptions extends ModuleChoice {
  readonly specs: readonly string[];
  readonly confirm?: (nodes: readonly ConcreteSpec[]) => Promise<boolean>;
}

/** A package that has since been excluded or renamed still has its old file. */
function pathsOf(tree: ModuleTree, node: ConcreteSpec): string[] {
  const module = tree.layout.moduleOf(node);
  return module && tree.owns(module) ? [module.path] : tree.pathsOf(node);
}

/** `rewritten` are the packages whose modules loaded a removed one. Undefined if declined. */
export async function removeModuleFiles(
  context: Context,
  { specs, confirm, ...choice }: RemoveModulesOptions,
): Promise<{ removed: ConcreteSpec[]; rewritten: ConcreteSpec[] } | undefined> {
  const before = await openTree(context, choice);
  const removed = (await selectMatching(context, specs))
    .map(({ spec }) => spec)
    .filter((node) => pathsOf(before, node).length > 0);
  if (removed.length === 0)
    throw new TspackError("NO_MODULE", "No module file matches your query.");
  if (confirm && !(await confirm(removed))) return undefined;
  const rewritten = await changeTree(context, choice, (tree) => {
    const paths = removed.flatMap((node) => pathsOf(tree, node));
    return removeModules(tree, removed, paths);
  });
  return { removed, rewritten: rewritten.map(({ node }) => node) };
}

/** Makes a package's module the one that loads when no version is named, and returns its name. */
export function setDefaultModule(
  context: Context,
  choice: ModuleChoice,
  spec: readonly string[],
): Promise<string> {
  return changeTree(context, choice, async (tree) => {
    const node = await selectOne(context, spec);
    const module = tree.layout.moduleOf(node);
    if (!module || !tree.has(module)) throw noModuleError(tree, node);
    makeDefault(module.path);
    return module.name;
  });
}
