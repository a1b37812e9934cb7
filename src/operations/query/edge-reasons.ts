import { describeDeclaredEdge, describeDirective } from "../../concretize/explain/describe-edge.ts";
import type { Statement } from "../../concretize/explain/statement.ts";
import { SpecCache } from "../../concretize/inputs/spec-cache.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { EdgeReason, GraphEdge, GraphNode, PackageGraph } from "../../graph/package-graph.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { formatLocation } from "../../system/errors.ts";

/** A page gets passed around, so it names no folder above the recipe's. */
const reasonOf = ({ text, source }: Statement): EdgeReason => ({
  text,
  place: source ? formatLocation(source).split("/").slice(-2).join("/") : "",
});

/**
 * Adds the directive behind each edge, as `why` words it. `roots` are those of a solved graph.
 * In a graph of what is possible, an edge gets every directive that can lead to it.
 */
export async function withEdgeReasons(
  context: Context,
  graph: PackageGraph,
  roots: readonly ConcreteSpec[],
): Promise<PackageGraph> {
  const catalog = await reposOf(context);
  const broken = catalog.brokenRecipes();
  const specs = new SpecCache();
  const solved = new Map(traverseNodes(roots).map((node) => [node.hash, node]));

  function statementsOf(node: GraphNode, { id, virtuals }: GraphEdge): Statement[] {
    const recipe = broken.has(node.name) ? undefined : catalog.metadata(node.name);
    if (!recipe) return [];
    const parent = solved.get(node.id);
    if (parent) {
      return parent.edges
        .filter(({ spec }) => spec.hash === id)
        .flatMap((edge) => describeDeclaredEdge({ specs, catalog }, parent, edge) ?? []);
    }
    return recipe.dependencies
      .filter(({ spec }) => [id, ...virtuals].includes(specs.nameIn(spec)))
      .map((one) => describeDirective(recipe, one, { name: id, types: one.types }, specs));
  }

  const nodes = graph.nodes.map((node) => ({
    ...node,
    dependencies: node.dependencies.map((edge) => {
      const byText = new Map(statementsOf(node, edge).map((one) => [one.text, reasonOf(one)]));
      return { ...edge, reasons: [...byText.values()] };
    }),
  }));
  return { ...graph, nodes };
}
