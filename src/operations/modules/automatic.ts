/* Keeps the enabled modules in step with the store. */
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { enabledModules } from "../../modules/enabled.ts";
import type { ModuleTree } from "../../modules/module-tree.ts";
import { removeModules } from "../../modules/remove-modules.ts";
import { clashesOf, planModules, writeModules } from "../../modules/write-modules.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { changeTree, lookWithoutRecipes, tellSetupFiles } from "./open-tree.ts";

/** Writes the modules that `nodes` lack, and with `rewrite` those that they have. */
export async function addModules(
  context: Context,
  nodes: readonly ConcreteSpec[],
  { rewrite }: { rewrite: boolean },
): Promise<void> {
  const wantedIn = (tree: ModuleTree): ConcreteSpec[] =>
    nodes.filter((node) => {
      const record = tree.layout.sources.store.recordOf(node.hash);
      const module = record?.installed && !record.upstream && tree.layout.moduleOf(node);
      return module && (rewrite || !tree.has(module) || tree.isUnfinished(module));
    });
  tellSetupFiles(context);
  for (const choice of enabledModules(configOf(context))) {
    if (!rewrite && lookWithoutRecipes(context, choice, wantedIn)?.length === 0) continue;
    await changeTree(context, choice, async (tree) => {
      const planned = new Set(planModules(tree, wantedIn(tree)));
      for (const { path, modules } of clashesOf(tree, [...planned])) {
        const losers = modules.filter((module) => !tree.has(module) && planned.delete(module));
        const names = losers.map(({ node }) => labelOf(node)).join(", ");
        context.reporter.warn(
          `No module for ${names}: another package has the same name, ${path}. ` +
            `\`tspack module ${choice.system} -n ${choice.set} refresh\` shows how to part them.`,
        );
      }
      if (planned.size > 0) await writeModules(tree, [...planned]);
    });
  }
}

export async function dropModules(context: Context, nodes: readonly ConcreteSpec[]): Promise<void> {
  for (const choice of enabledModules(configOf(context))) {
    await changeTree(context, choice, async (tree) => {
      const paths = new Set(nodes.flatMap((node) => [...tree.pathsOf(node)]));
      for (const module of nodes.flatMap((node) => tree.layout.moduleOf(node) ?? []))
        if (tree.has(module)) paths.add(module.path);
      if (paths.size > 0) await removeModules(tree, nodes, [...paths]);
    });
  }
}
