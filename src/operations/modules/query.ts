import { join } from "node:path";
import type { Context } from "../../context/context.ts";
import type { ModuleChoice } from "../../modules/enabled.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../../spec/dependency-type.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { compareNodes } from "../../spec/tree.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError } from "../../system/errors.ts";
import {
  findModule,
  loadsText,
  moduleEntries,
  noModuleError,
  type LoadsOptions,
} from "./lookup.ts";
import { openTree } from "./open-tree.ts";
import { selectMatching, selectOne } from "./select.ts";

type ModuleEntries = ReturnType<typeof moduleEntries>;

export interface LoadsRequest extends ModuleChoice, LoadsOptions {
  /** Include dependencies, before what needs them. */
  readonly dependencies?: boolean;
}

/** The module of the one package that `spec` matches. */
export async function findModulesOf(
  context: Context,
  spec: readonly string[],
  { dependencies, ...choice }: ModuleChoice & { readonly dependencies?: boolean },
): Promise<ModuleEntries> {
  const tree = await openTree(context, choice);
  const node = await selectOne(context, spec);
  if (!findModule(tree, node)) throw noModuleError(tree, node);
  return moduleEntries(
    tree,
    dependencies ? node.traverse({ types: LINK_OR_RUN, order: "post" }) : [node],
  );
}

async function packagesToLoad(
  context: Context,
  specs: readonly string[],
  { dependencies }: LoadsRequest,
): Promise<ConcreteSpec[]> {
  const records = await selectMatching(context, specs);
  if (records.length === 0 && specs.length > 0) {
    const message = `${specs.join(" ")} matches no installed packages.`;
    throw new TspackError("NOT_INSTALLED", message, { hint: "`tspack find` lists them." });
  }
  const roots = records.map(({ spec }) => spec).sort(compareNodes);
  return dependencies ? traverseNodes(roots, { order: "post" }) : roots;
}

/** The lines that load the modules of every match. */
export async function loadsScript(
  context: Context,
  specs: readonly string[],
  request: LoadsRequest,
): Promise<string> {
  const tree = await openTree(context, request);
  return loadsText(tree, await packagesToLoad(context, specs, request), request);
}

/** The same modules, as data. */
export async function modulesToLoad(
  context: Context,
  specs: readonly string[],
  request: LoadsRequest,
): Promise<ModuleEntries> {
  const { exclude, prefix = "" } = request;
  const tree = await openTree(context, request);
  const nodes = await packagesToLoad(context, specs, request);
  const wanted = nodes.filter(({ name }) => !exclude.includes(name));
  return moduleEntries(tree, wanted).map((entry) => ({ ...entry, name: prefix + entry.name }));
}

/** Writes the lines that load an environment's roots to a file in it, and returns its path. */
export async function writeLoadsFile(context: Context, request: LoadsRequest): Promise<string> {
  const { requireEnvironment } = await import("../../context/environment.ts");
  const { roots, directory, name } = requireEnvironment(context, "env loads");
  const tree = await openTree(context, request);
  if (roots.length === 0 || !roots.every((root) => tree.layout.sources.store.isInstalled(root))) {
    throw new TspackError("NOT_INSTALLED", `The environment ${name} is not installed.`, {
      hint: "Run `tspack install` in it first.",
    });
  }
  const nodes = request.dependencies
    ? traverseNodes(roots, { types: LINK_OR_RUN, order: "post" })
    : roots;
  const path = join(directory, "loads");
  writeFileAtomic(path, loadsText(tree, nodes, request));
  return path;
}
