import {
  isNeededAtRunTime,
  reachable,
  type GraphEdge,
  type GraphNode,
  type PackageGraph,
} from "./package-graph.ts";

/** The colours that Spack's users know these types by. */
const EDGE_COLOURS: Readonly<Record<string, string>> = {
  build: "dodgerblue",
  link: "crimson",
  run: "goldenrod",
  test: "gray50",
};

const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;

function attributes(values: Readonly<Record<string, string | false>>): string {
  const pairs = Object.entries(values).flatMap(([key, value]) =>
    value ? `${key}=${quoted(value)}` : [],
  );
  return pairs.length > 0 ? ` [${pairs.join(", ")}]` : "";
}

/** With `coloured`, edges show their types, and what is only needed to build stands out. */
export function writeDot(
  { roots, nodes }: PackageGraph,
  label: (node: GraphNode) => string,
  coloured: boolean,
): string {
  const edges = new Map(nodes.map(({ id, dependencies }) => [id, dependencies]));
  const atRunTime = reachable(roots, (id) =>
    (edges.get(id) ?? []).filter(isNeededAtRunTime).map((edge) => edge.id),
  );
  const nodeLine = (node: GraphNode): string =>
    quoted(node.id) +
    attributes({ label: label(node), fillcolor: coloured && !atRunTime.has(node.id) && "coral" });
  const edgeLine = (from: string, { id, types, virtuals }: GraphEdge): string =>
    `${quoted(from)} -> ${quoted(id)}` +
    attributes({
      color: coloured && types.map((type) => EDGE_COLOURS[type]).join(":"),
      xlabel: coloured && virtuals.length > 0 && `virtuals=${virtuals.join()}`,
    });
  const statements = [
    'node [shape=box, style="rounded,filled", fillcolor=aliceblue, fontname=Helvetica]',
    ...nodes.map(nodeLine),
    ...nodes.flatMap(({ id, dependencies }) => dependencies.map((edge) => edgeLine(id, edge))),
  ];
  return `digraph G {\n${statements.map((statement) => `  ${statement}\n`).join("")}}\n`;
}
