import type { ModuleTree } from "../../modules/module-tree.ts";
import { commentText } from "../../modules/quoting.ts";
import { quote } from "../../shell/quote.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { DEFAULT_FORMAT, formatSpec, labelOf } from "../../spec/format.ts";
import { TspackError } from "../../system/errors.ts";

export interface FoundModule {
  readonly name: string;
  readonly path: string;
}

export interface LoadsOptions {
  readonly prefix?: string;
  readonly exclude: readonly string[];
  readonly inputOnly?: boolean;
}

export function noModuleError({ layout }: ModuleTree, node: ConcreteSpec): TspackError {
  const { set, system } = layout.settings;
  const label = labelOf(node);
  const refresh = `tspack module ${system.name}${set === "default" ? "" : ` -n ${set}`} refresh`;
  const module = layout.moduleOf(node);
  if (!module) {
    return new TspackError("NO_MODULE", `${label} has no module: modules.yaml excludes it.`, {
      hint: `List it under modules:${set}:${system.name}:include, then run \`${refresh}\`.`,
    });
  }
  const isUpstream = layout.sources.store.recordOf(node.hash)?.upstream;
  const message = `The module for ${label} should be at ${module.path}, but it does not exist.`;
  return new TspackError("NO_MODULE", message, {
    hint: isUpstream
      ? `Name the upstream's modules in upstreams.yaml, or run \`${refresh} --upstream-modules\`.`
      : `Run \`${refresh}\`.`,
  });
}

/** Undefined for a package that need not have a module here. Throws if one should be there. */
export function findModule(tree: ModuleTree, node: ConcreteSpec): FoundModule | undefined {
  const { layout } = tree;
  const module = layout.moduleOf(node);
  const found = tree.upstreamEntry(node) ?? (module && tree.has(module) ? module : undefined);
  const record = layout.sources.store.recordOf(node.hash);
  if (found || !module || !record?.installed || record.upstream) return found;
  throw noModuleError(tree, node);
}

/** One result for each node, with a warning about those that have no module. */
function findModules(
  tree: ModuleTree,
  nodes: readonly ConcreteSpec[],
): (FoundModule | undefined)[] {
  const modules = nodes.map((node) => findModule(tree, node));
  const names = new Set(nodes.filter((_, at) => !modules[at]).map(({ name }) => name));
  if (names.size > 0) {
    tree.layout.sources.warn(
      `Modules have been omitted for ${[...names].join(", ")}: excluded, not installed, or upstream without one.`,
    );
  }
  return modules;
}

/** The modules of those `nodes` that have one, as `--json` prints them. */
export function moduleEntries(
  tree: ModuleTree,
  nodes: readonly ConcreteSpec[],
): (FoundModule & { package: string; hash: string })[] {
  return findModules(tree, nodes).flatMap((module, at) => {
    const { name, hash } = nodes[at];
    return module ? { name: module.name, path: module.path, package: name, hash } : [];
  });
}

/** The lines that load the modules of `nodes`, in that order. */
export function loadsText(
  tree: ModuleTree,
  nodes: readonly ConcreteSpec[],
  options: LoadsOptions,
): string {
  const modules = findModules(tree, nodes);
  const lines = nodes.flatMap((node, at) => {
    const label = commentText(formatSpec(node, DEFAULT_FORMAT));
    const module = modules[at];
    if (!module) return `## excluded or missing from upstream: ${label}`;
    const name = (options.prefix ?? "") + module.name;
    const mark = options.exclude.includes(node.name) ? "## " : "";
    if (options.inputOnly) return mark + name;
    return [`# ${label}`, `${mark}module load ${quote(name)}`];
  });
  return lines.map((line) => `${line}\n`).join("");
}
