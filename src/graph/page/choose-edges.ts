import {
  isNeededAtRunTime,
  type GraphEdge,
  type GraphNode,
  type PackageGraph,
} from "../package-graph.ts";

export interface EdgeFilter {
  readonly types: readonly string[];
  /** Whether to keep an edge that a longer path implies. */
  readonly implied: boolean;
}

export interface Branch {
  readonly node: GraphNode;
  /** Those of the chosen types. */
  readonly edges: readonly GraphEdge[];
  /** Those to draw, which never close a cycle. */
  readonly drawn: readonly GraphEdge[];
}

/** The nodes that the chosen types lead to, each before those that it has a drawn edge to. */
export function chooseEdges(
  { roots, nodes }: PackageGraph,
  { types, implied }: EdgeFilter,
): Branch[] {
  const byId = new Map(nodes.map((node, index) => [node.id, { node, bit: 1n << BigInt(index) }]));
  const bitOf = ({ id }: GraphEdge): bigint => byId.get(id)?.bit ?? 0n;
  const entered = new Set<string>();
  /** For each finished node, a bit for every node below it: by any edge, and at run time. */
  const below = new Map<string, { any: bigint; runTime: bigint }>();
  const branches: Branch[] = [];

  function visit(id: string): void {
    const node = byId.get(id)?.node;
    if (!node || entered.has(id)) return;
    entered.add(id);
    const edges = node.dependencies
      .map((edge) => ({ ...edge, types: edge.types.filter((type) => types.includes(type)) }))
      .filter((edge) => edge.types.length > 0);
    for (const edge of edges) visit(edge.id);
    const forward = edges.filter((edge) => below.has(edge.id));
    const union = (some: GraphEdge[], bits: (edge: GraphEdge) => bigint | undefined): bigint =>
      some.reduce((all, edge) => all | (bits(edge) ?? 0n), 0n);
    const lasting = forward.filter(isNeededAtRunTime);
    const any = union(forward, (edge) => below.get(edge.id)?.any);
    const runTime = union(lasting, (edge) => below.get(edge.id)?.runTime);
    // A path through a build tool does not say that a library is linked.
    const isImplied = (edge: GraphEdge): boolean =>
      (bitOf(edge) & (isNeededAtRunTime(edge) ? runTime : any)) !== 0n;
    below.set(id, { any: any | union(forward, bitOf), runTime: runTime | union(lasting, bitOf) });
    branches.push({ node, edges, drawn: forward.filter((edge) => implied || !isImplied(edge)) });
  }

  roots.forEach(visit);
  return branches.reverse();
}
