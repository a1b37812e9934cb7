/* Keeps the enabled modules in step with the store. */
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import type { Environment } from "../../environment/environment.ts";
import { enabledModules } from "../../modules/enabled.ts";
import type { ModuleTree } from "../../modules/module-tree.ts";
import { removeModules } from "../../modules/remove-modules.ts";
import {
  clashesOf,
  planModules,
  writeModules,
  type WriteOptions,
} from "../../modules/write-modules.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../../spec/dependency-type.ts";
import { labelOf } from "../../spec/format.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { isInside } from "../../store/prefix-files.ts";
import { changeTree, lookWithoutRecipes, tellSetupFiles } from "./open-tree.ts";

/** Writes the modules that `nodes` lack, and with `rewrite` those that they have. */
export async function addModules(
  context: Context,
  nodes: readonly ConcreteSpec[],
  { rewrite, isSuperseded }: { rewrite: boolean } & Pick<WriteOptions, "isSuperseded">,
): Promise<void> {
  const wantedIn = (tree: ModuleTree): ConcreteSpec[] =>
    nodes.filter((node) => {
      const record = tree.layout.sources.store.recordOf(node.hash);
      const module = record?.installed && !record.upstream && tree.layout.moduleOf(node);
      if (!module || tree.isHandWritten(module)) return false;
      return rewrite || !tree.has(module) || tree.isUnfinished(module);
    });
  tellSetupFiles(context);
  for (const choice of enabledModules(configOf(context))) {
    if (!rewrite && lookWithoutRecipes(context, choice, wantedIn)?.length === 0) continue;
    await changeTree(context, choice, async (tree) => {
      const planned = new Set(planModules(tree, wantedIn(tree)));
      for (const { path, modules } of clashesOf(tree, [...planned], { isSuperseded })) {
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

async function dropFrom(tree: ModuleTree, nodes: readonly ConcreteSpec[]): Promise<void> {
  const paths = new Set(nodes.flatMap((node) => tree.pathsOf(node)));
  for (const module of nodes.flatMap((node) => tree.layout.moduleOf(node) ?? []))
    if (tree.owns(module)) paths.add(module.path);
  if (paths.size > 0) await removeModules(tree, nodes, [...paths]);
}

export async function dropModules(context: Context, nodes: readonly ConcreteSpec[]): Promise<void> {
  for (const choice of enabledModules(configOf(context))) {
    await changeTree(context, choice, (tree) => dropFrom(tree, nodes));
  }
}

/**
 * Gives modules to an environment's packages, in place of those that it used `before`. These
 * give up their names. In a tree of the environment's own they lose their modules altogether, or
 * `module load zlib` would still find the newer zlib after a rollback.
 */
export async function switchModules(
  context: Context,
  { directory, roots }: Environment,
  before: readonly ConcreteSpec[],
): Promise<void> {
  const config = configOf(context);
  const used = traverseNodes(roots, { types: LINK_OR_RUN });
  const isUsed = new Set(used.map(({ hash }) => hash));
  const wasLocked = new Set(before.map(({ hash }) => hash));
  const isSuperseded = ({ hash }: ConcreteSpec): boolean =>
    wasLocked.has(hash) && !isUsed.has(hash);
  await addModules(context, used, { rewrite: true, isSuperseded });
  for (const choice of enabledModules(config)) {
    await changeTree(context, choice, async (tree) => {
      if (isInside(tree.layout.settings.root, directory))
        await dropFrom(tree, before.filter(isSuperseded));
    });
  }
}
