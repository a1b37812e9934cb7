import { reachable, type GraphEdge, type GraphNode } from "../package-graph.ts";
import type { Branch } from "./choose-edges.ts";

export interface Neighbour {
  readonly node: GraphNode;
  readonly edge: GraphEdge;
}

/** How the rest of the graph stands to one package. `below` and `above` include it. */
export interface Relatives {
  readonly node: GraphNode;
  readonly dependencies: readonly Neighbour[];
  readonly dependents: readonly Neighbour[];
  readonly below: ReadonlySet<string>;
  readonly above: ReadonlySet<string>;
}

export function relativesOf(
  branches: readonly Branch[],
  id: string | undefined,
): Relatives | undefined {
  const entries = new Map(
    branches.map(({ node }) => [node.id, { node, down: [] as Neighbour[], up: [] as Neighbour[] }]),
  );
  const chosen = id === undefined ? undefined : entries.get(id);
  if (!chosen) return undefined;
  for (const { node, edges } of branches) {
    for (const edge of edges) {
      const target = entries.get(edge.id);
      target?.up.push({ node, edge });
      if (target) entries.get(node.id)?.down.push({ node: target.node, edge });
    }
  }
  const all = (way: "up" | "down"): Set<string> =>
    reachable(
      [chosen.node.id],
      (each) => entries.get(each)?.[way].map(({ node }) => node.id) ?? [],
    );
  return {
    node: chosen.node,
    dependencies: chosen.down,
    dependents: chosen.up,
    below: all("down"),
    above: all("up"),
  };
}
