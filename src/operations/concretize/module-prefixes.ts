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

/**
 * Asks the module command where the externals without a prefix lie. That is slow, so it is done
 * only for those in the answer. Nodes that exist already keep their hashes.
 */
export async function withModulePrefixes(
  context: Context,
  roots: ConcreteSpec[],
): Promise<ConcreteSpec[]> {
  const nodes = traverseNodes(roots, { order: "post" }).filter(
    ({ recorded }) => recorded === undefined,
  );
  if (!nodes.some(lacksPrefix)) return roots;
  const { prefixOfModules } = await import("../../shell/module-prefix.ts");
  const replaced = new Map<string, ConcreteSpec>();
  const current = (node: ConcreteSpec): ConcreteSpec => replaced.get(node.hash) ?? node;
  for (const node of nodes) {
    const external =
      node.external && lacksPrefix(node)
        ? {
            ...node.external,
            path:
              (await prefixFromRecipe(context, node)) ??
              (await prefixOfModules(node.name, node.external.modules ?? [], context.variables)),
          }
        : node.external;
    const edges = node.edges.map((edge) => ({ ...edge, spec: current(edge.spec) }));
    replaced.set(node.hash, ConcreteSpec.create({ ...node, external, edges }));
  }
  return roots.map(current);
}
