import type { Context } from "../../context/context.ts";
import { environmentOf } from "../../context/environment.ts";
import type { ModuleChoice } from "../../modules/enabled.ts";
import type { Module } from "../../modules/layout.ts";
import type { ModuleTree } from "../../modules/module-tree.ts";
import { unreachableFolders } from "../../modules/unreachable.ts";
import {
  clashesOf,
  planModules,
  writeModules,
  type WriteReport,
} from "../../modules/write-modules.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { changeTree, openTree } from "./open-tree.ts";
import { selectMatching } from "./select.ts";

export interface RefreshOptions extends ModuleChoice {
  /** All packages if there are none. */
  readonly specs: readonly string[];
  readonly deleteTree?: boolean;
  readonly upstreamModules?: boolean;
  /** Is asked without the lock, which would hold up every install meanwhile. */
  readonly confirm?: (nodes: readonly ConcreteSpec[]) => Promise<boolean>;
}

export type RefreshResult =
  | { readonly outcome: "no-match" | "no-modules" | "declined" }
  | ({ readonly outcome: "refreshed"; readonly root: string } & WriteReport);

async function planRefresh(
  context: Context,
  tree: ModuleTree,
  { specs, deleteTree, upstreamModules }: RefreshOptions,
): Promise<Module[] | "no-match" | "no-modules"> {
  const records = await selectMatching(context, specs);
  if (records.length === 0 && (specs.length > 0 || !deleteTree)) return "no-match";
  const nodes = records.flatMap((x) => (upstreamModules || !x.upstream ? x.spec : []));
  const modules = planModules(tree, nodes, { deleteTree, upstreamModules });
  if (modules.length === 0 && !deleteTree) return "no-modules";

  const locked = environmentOf(context)?.nodes;
  const hashes = new Set(locked?.map(({ hash }) => hash));
  const isSuperseded = ({ hash }: ConcreteSpec): boolean => !!locked && !hashes.has(hash);
  const clashes = clashesOf(tree, modules, { deleteTree, isSuperseded });
  if (clashes.length === 0) return modules;
  const { clashError } = await import("./clash-error.ts");
  throw clashError(tree.layout, clashes);
}

/** Writes the module files of installed packages. */
export async function refreshModules(
  context: Context,
  options: RefreshOptions,
): Promise<RefreshResult> {
  const { reporter } = context;
  const { system, specs, deleteTree, confirm } = options;
  if (confirm) {
    const modules = await planRefresh(context, await openTree(context, options), options);
    if (typeof modules === "string") return { outcome: modules };
    if (!(await confirm(modules.map(({ node }) => node)))) return { outcome: "declined" };
  }
  const refresh = async (tree: ModuleTree): Promise<RefreshResult> => {
    const modules = await planRefresh(context, tree, options);
    if (typeof modules === "string") return { outcome: modules };
    reporter.status(`Regenerating ${system} module files`);
    const report = await writeModules(tree, modules, { deleteTree });
    if (specs.length === 0) unreachableFolders(tree.layout, modules).forEach(reporter.warn);
    return { outcome: "refreshed", root: tree.layout.settings.root, ...report };
  };
  return context.computing(() => changeTree(context, options, refresh));
}
