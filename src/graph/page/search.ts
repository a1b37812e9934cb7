import type { GraphNode, PackageGraph } from "../package-graph.ts";

export interface Match {
  readonly node: GraphNode;
  /** Those that it stands for in this graph, and that were searched for. */
  readonly virtuals: readonly string[];
}

/** Lower is better: "setuptools" is all of py-setuptools but its prefix, and only a part of py-setuptools-scm. */
function rankOf(name: string, wanted: string): number {
  const fits = [
    name === wanted,
    name.endsWith(`-${wanted}`),
    name.startsWith(wanted),
    name.includes(`-${wanted}`),
    name.includes(wanted),
  ];
  return fits.includes(true) ? fits.indexOf(true) : Infinity;
}

/** The packages that `NAME@VERSION/HASH`, or any part of that, finds. The best is first. */
export function search({ nodes }: PackageGraph, query: string): Match[] {
  const [, name, version = "", hash = ""] =
    /^([^@/]*)(?:@([^/]*))?(?:\/(.*))?$/s.exec(query.toLowerCase().replace(/\s/g, "")) ?? [];
  const provided = new Map(nodes.map(({ id }) => [id, new Set<string>()]));
  for (const { id, virtuals } of nodes.flatMap(({ dependencies }) => dependencies))
    for (const virtual of virtuals) provided.get(id)?.add(virtual);

  return nodes
    .filter(
      (node) => (node.version ?? "").toLowerCase().startsWith(version) && node.id.startsWith(hash),
    )
    .map((node) => {
      const virtuals = [...(provided.get(node.id) ?? [])].filter(
        (one) => name && one.includes(name),
      );
      const rank = Math.min(
        rankOf(node.name.toLowerCase(), name),
        // A package of that name goes before one that stands for it.
        ...virtuals.map((virtual) => rankOf(virtual, name) + 0.5),
        node.version && node.id.startsWith(name) && name.length >= 4 ? 5 : Infinity,
      );
      return { node, virtuals, rank };
    })
    .filter(({ rank }) => rank < Infinity)
    .sort(
      (a, b) =>
        a.rank - b.rank ||
        a.node.name.length - b.node.name.length ||
        a.node.name.localeCompare(b.node.name),
    );
}
