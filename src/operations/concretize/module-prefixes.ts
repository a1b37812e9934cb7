import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";

const lacksPrefix = ({ external }: ConcreteSpec): boolean =>
  external?.path === undefined && Boolean(external?.modules?.length);

/** The recipes of cray-mpich and cray-libsci know which line of their module names the prefix. */
async function prefixFromRecipe(context: Context, node: ConcreteSpec): Promise<string | undefined> {
  const { openSession } = await reposOf(context);
  const session = openSession({ roots: [node], prefixOf: () => "", variables: context.variables });
  try {
    return await (await session.behaviourOf(node)).externalPrefix?.();
  } finally {
    await session.close();
  }
}

/** Whether the hash was made without the prefix, which therefore came from the modules. */
function hasModulePrefix(node: ConcreteSpec): boolean {
  if (!node.external?.modules?.length) return false;
  const external = { ...node.external, path: undefined };
  return ConcreteSpec.create({ ...node, external }).hash === node.hash;
}

/**
 * Asks the module command where the externals without a prefix lie. That is slow, so it is done
 * only for those that a new node uses. As in Spack, such a prefix is no part of the hash, so one on
 * record is asked for again: the module may point elsewhere by now.
 */
export async function withModulePrefixes(
  context: Context,
  roots: ConcreteSpec[],
): Promise<ConcreteSpec[]> {
  const nodes = traverseNodes(roots, { order: "post" });
  if (!nodes.some(({ external }) => external?.modules?.length)) return roots;
  const unplaced = new Set(
    nodes
      .flatMap((node) => (node.recorded ? [] : [node, ...node.edges.map(({ spec }) => spec)]))
      .filter((node) => (node.recorded ? hasModulePrefix(node) : lacksPrefix(node))),
  );
  if (unplaced.size === 0) return roots;
  const { prefixOfModules } = await import("../../shell/module-prefix.ts");
  const prefixes = new Map<string, string>();
  for (const node of unplaced) {
    const prefix =
      (await prefixFromRecipe(context, node)) ??
      (await prefixOfModules(node.name, node.external?.modules ?? [], context.variables));
    prefixes.set(node.hash, prefix);
  }
  const replaced = new Map<string, ConcreteSpec>();
  const current = (node: ConcreteSpec): ConcreteSpec => replaced.get(node.hash) ?? node;
  for (const node of nodes) {
    const { hash, external, recorded } = node;
    const path = prefixes.get(hash);
    const place =
      external && path !== undefined ? { external: { ...external, path } } : { recorded };
    const edges = node.edges.map((edge) => ({ ...edge, spec: current(edge.spec) }));
    replaced.set(hash, ConcreteSpec.create({ ...node, ...place, edges, hash }));
  }
  return roots.map(current);
}
