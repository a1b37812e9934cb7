/* A refresh works out and renders everything first, so that a mistake leaves the tree as it was. */
import { dirname, join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { compareNodes } from "../spec/tree.ts";
import { TspackError } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import { privateAccessOf, restrictAccess } from "../system/private-files.ts";
import { findClashes, type Clash } from "./clashes.ts";
import type { Module } from "./layout.ts";
import type { ModuleTree } from "./module-tree.ts";
import { referredPackages, type Reference } from "./references.ts";
import { renderModules } from "./render-modules.ts";
import { findStaleFiles, type StaleFiles } from "./stale-files.ts";
import {
  DEFAULT_LINK,
  kindOf,
  makeDefault,
  missingFolders,
  readIfFile,
  setHidden,
  writeIfChanged,
} from "./tree-files.ts";

export interface WriteOptions {
  /** Remove every other module of the tree. */
  readonly deleteTree?: boolean;
  /** Also make modules for dependencies that are installed upstream. */
  readonly upstreamModules?: boolean;
  /** Packages whose modules are about to go, so that none may refer to them. */
  readonly without?: readonly ConcreteSpec[];
  /** Whether another build of a package gives up its file, as one that has left the environment. */
  readonly isSuperseded?: (node: ConcreteSpec) => boolean;
}

export interface WriteReport {
  readonly written: number;
  readonly unchanged: number;
  readonly removed: number;
  /** What `deleteTree` left, as it is not known to be a module. */
  readonly foreign: readonly string[];
}

/** The modules of `nodes`, and those that they load which are not there yet. */
export function planModules(
  tree: ModuleTree,
  nodes: readonly ConcreteSpec[],
  { deleteTree, upstreamModules }: WriteOptions = {},
): Module[] {
  const { layout } = tree;
  const planned = new Set(nodes.flatMap((node) => layout.moduleOf(node) ?? []));
  for (const module of planned) {
    for (const node of referredPackages(module)) {
      const needed = layout.moduleOf(node);
      if (!needed || planned.has(needed)) continue;
      const record = layout.sources.store.recordOf(node.hash);
      if (!record?.installed || (record.upstream && !upstreamModules)) continue;
      if (deleteTree || (!tree.has(needed) && !tree.rivalOf(needed))) planned.add(needed);
    }
  }
  return [...planned];
}

/** Among `modules`, and between them and those that are to stay. */
export function clashesOf(
  tree: ModuleTree,
  modules: readonly Module[],
  { deleteTree, isSuperseded }: WriteOptions = {},
): Clash[] {
  const isNew = missingFolders();
  const placed = deleteTree ? [] : modules.filter(({ path }) => !isNew(path));
  const rivals = placed.flatMap((module) => {
    const rival = tree.rivalOf(module);
    return !rival || (rival.node.name === module.node.name && isSuperseded?.(rival.node))
      ? []
      : rival;
  });
  return findClashes([...new Set([...modules, ...rivals])], tree.layout.settings.root);
}

/** The stale files that lie where a module, or a folder above one, must go. */
function filesInTheWay(
  root: string,
  modules: readonly Module[],
  stale: StaleFiles,
  isInMissing: (path: string) => boolean,
): string[] {
  const folders = new Set<string>();
  for (const { path } of modules) {
    for (let above = dirname(path); above.length >= root.length; above = dirname(above)) {
      if (folders.has(above) || above === "/") break;
      folders.add(above);
    }
  }
  const blocked = [
    ...[...folders].filter((path) => !isInMissing(path) && kindOf(path) === "file"),
    ...modules
      .map(({ path }) => path)
      .filter((path) => !isInMissing(path) && kindOf(path) === "folder"),
  ];
  return blocked.flatMap((path) => {
    const isPart = (file: string): boolean => file === path || file.startsWith(`${path}/`);
    const removable = stale.removable.filter(isPart);
    if (removable.length > 0 && !stale.foreign.some(isPart)) return removable;
    throw new TspackError("MODULE_PATH_TAKEN", `${path} is in the way of a module file.`, {
      hint: "If it is left from an earlier layout, refresh with --delete-tree; or else move it.",
    });
  });
}

function dependenciesFirst(modules: readonly Module[]): Module[] {
  const byHash = new Map(modules.map((module) => [module.node.hash, module]));
  const nodes = modules.map(({ node }) => node);
  return traverseNodes(nodes, { order: "post" }).flatMap(({ hash }) => byHash.get(hash) ?? []);
}

function hideModules({ layout }: ModuleTree, modules: readonly Module[]): void {
  const byFolder = new Map<string, Map<string, boolean>>();
  for (const { path, name, isHidden } of modules) {
    const folder = dirname(path);
    byFolder.set(folder, (byFolder.get(folder) ?? new Map<string, boolean>()).set(name, isHidden));
  }
  for (const [folder, names] of byFolder) setHidden(layout.settings.system, folder, names);
}

/** Of several defaults in one folder, the last in listing order counts. */
function chooseDefaults(modules: readonly Module[]): string[] {
  const defaults = modules
    .filter(({ isDefault }) => isDefault)
    .sort((a, b) => compareNodes(a.node, b.node));
  return [...new Map(defaults.map(({ path }) => [dirname(path), path])).values()];
}

/** Brings `modules`, which do not clash, up to date. The caller holds the lock. */
export async function writeModules(
  tree: ModuleTree,
  modules: readonly Module[],
  { deleteTree, without = [] }: WriteOptions = {},
): Promise<WriteReport> {
  const { layout } = tree;
  const { system, root } = layout.settings;
  const ordered = dependenciesFirst(modules);
  const planned = new Map(modules.map((module) => [module.node.hash, module]));
  const leaving = new Set(without.map(({ hash }) => hash));
  const referenceTo = (node: ConcreteSpec): Reference | undefined =>
    planned.get(node.hash) ??
    (deleteTree || leaving.has(node.hash) ? tree.upstreamReference(node) : tree.referenceTo(node));
  const texts = await renderModules(layout, ordered, referenceTo);
  const defaults = chooseDefaults(modules);
  let stale: StaleFiles = { removable: [], foreign: [] };
  if (deleteTree) {
    const wanted = new Set([
      ...modules.map(({ path }) => path),
      ...defaults.map((path) => join(dirname(path), DEFAULT_LINK)),
      ...modules.filter((x) => x.isHidden).map(({ path }) => join(dirname(path), system.rcFile)),
    ]);
    stale = findStaleFiles(system, root, wanted, tree.indexedPaths);
  }
  const isInMissing = missingFolders();
  const fresh = new Set(modules.filter(({ path }) => isInMissing(path)));
  for (const [at, module] of ordered.entries()) {
    if (fresh.has(module) || !tree.isHandWritten(module) || readIfFile(module.path) === texts[at])
      continue;
    throw new TspackError(
      "MODULE_PATH_TAKEN",
      `${module.path} is a module that tspack did not write.`,
      {
        hint: `Move it away, or put ${module.node.name} under \`exclude\` in modules.yaml.`,
      },
    );
  }
  const inTheWay = new Set(filesInTheWay(root, modules, stale, isInMissing));
  pausePoint("modules:planned");
  for (const path of inTheWay) tree.remove(path);

  let written = 0;
  try {
    hideModules(
      tree,
      modules.filter((module) => module.isHidden || !fresh.has(module)),
    );
    // What a module loads is in place before it is, and the old goes only once the new is there.
    ordered.forEach((module, at) => {
      if (writeIfChanged(module.path, texts[at], fresh.has(module))) {
        written++;
        const { node } = module;
        const access = !node.external && privateAccessOf(layout.sources.store.prefixOf(node));
        if (access) restrictAccess(module.path, access);
      }
      tree.record(module);
      if (at === 0) pausePoint("modules:written");
    });
    defaults.forEach(makeDefault);
    pausePoint("modules:before-removal");
    for (const path of stale.removable) if (!inTheWay.has(path)) tree.remove(path);
    if (deleteTree) tree.forgetMissing();
  } finally {
    tree.saveIndex();
  }
  const removed = stale.removable.length;
  return { written, unchanged: modules.length - written, removed, foreign: stale.foreign };
}
