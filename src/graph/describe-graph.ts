import type { PossibleEdge } from "../repo/possible-relatives.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasAnyType, type DependencyType } from "../spec/dependency-type.ts";
import { formatSpec } from "../spec/format.ts";
import { traverseNodes } from "../spec/traverse.ts";
import type { GraphEdge, GraphNode, PackageGraph } from "./package-graph.ts";

/** Two edges to one package become one. */
function mergeEdges(edges: readonly GraphEdge[]): GraphEdge[] {
  const merged = new Map<string, GraphEdge>();
  const union = (a: readonly string[], b: readonly string[] = []): string[] =>
    [...new Set([...a, ...b])].sort();
  for (const { id, types, virtuals } of edges) {
    const known = merged.get(id);
    merged.set(id, {
      id,
      types: union(types, known?.types),
      virtuals: union(virtuals, known?.virtuals),
    });
  }
  return [...merged.values()];
}

/** Each node comes before its dependencies. */
export function concreteGraph(
  roots: readonly ConcreteSpec[],
  types: readonly DependencyType[],
  statusOf?: (node: ConcreteSpec) => GraphNode["status"],
): PackageGraph {
  const nodes = traverseNodes(roots, { types, order: "post" }).reverse();
  return {
    roots: [...new Set(roots.map(({ hash }) => hash))],
    nodes: nodes.map((node) => ({
      id: node.hash,
      name: node.name,
      version: node.version.toString(),
      variants: formatSpec(node, "{variants}{compiler_flags}").trim(),
      compilers: formatSpec(node, "{compilers}").trim(),
      architecture: formatSpec(node, "{architecture}"),
      status: statusOf?.(node),
      dependencies: mergeEdges(
        node.edges
          .filter((edge) => hasAnyType(edge, types))
          .map((edge) => ({ ...edge, id: edge.spec.hash })),
      ),
    })),
  };
}

export function possibleGraph(
  roots: readonly string[],
  edges: ReadonlyMap<string, readonly PossibleEdge[]>,
): PackageGraph {
  const nodes = [...edges].map(([name, below]) => ({
    id: name,
    name,
    dependencies: mergeEdges(below.map((edge) => ({ ...edge, id: edge.name }))),
  }));
  return { roots, nodes };
}
