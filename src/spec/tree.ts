import type { ConcreteEdge, ConcreteSpec } from "./concrete-spec.ts";
import { DEPENDENCY_TYPES, hasAnyType, type DependencyType } from "./dependency-type.ts";
import { DISPLAY_FORMAT, formatSpec, type FormatOptions, type SpecStyle } from "./format.ts";
import { compareText } from "./sorting.ts";
import { traverseNodes } from "./traverse.ts";
import { typeSetOf, typesIn, type TypeSet } from "./type-set.ts";

export interface TreeOptions extends FormatOptions {
  /** Of each line; DISPLAY_FORMAT unless given. */
  readonly format?: string;
  /** Starts each line with this much of the hash. */
  readonly hashLength?: number;
  readonly showTypes?: boolean;
  /** A mark of three characters, such as one from `statusMark`. */
  readonly status?: (node: ConcreteSpec) => string;
  /** Show every node once (the default), every edge once, or every path. */
  readonly cover?: "nodes" | "edges" | "paths";
  /** Follow only edges that have one of these types. */
  readonly types?: readonly DependencyType[];
  /** Spaces before each line. */
  readonly indent?: number;
}

const STATUS_MARKS = {
  installed: ["green", "[+]"],
  upstream: ["green", "[^]"],
  external: ["magenta", "[e]"],
  buildcache: ["green", "[b]"],
  missing: ["red", "[-]"],
  absent: ["dim", " - "],
} as const satisfies Record<string, readonly [SpecStyle, string]>;

export type InstallStatus = keyof typeof STATUS_MARKS;

export function statusMark(status: InstallStatus, paint?: FormatOptions["paint"]): string {
  const [style, mark] = STATUS_MARKS[status];
  return paint ? paint(style, mark) : mark;
}

/** By name, then version, then hash: the order in which lists of specs are shown. */
export function compareNodes(a: ConcreteSpec, b: ConcreteSpec): number {
  return compareText(a.name, b.name) || a.version.compare(b.version) || compareText(a.hash, b.hash);
}

export interface TreeRow {
  readonly depth: number;
  readonly node: ConcreteSpec;
  /** Of the edge that leads here; when each node is shown once, of all edges to it. */
  readonly types: readonly DependencyType[];
}

/** The lines of a tree. A node's dependencies are listed where it is nearest to a root. */
export function treeRows(
  roots: readonly ConcreteSpec[],
  { cover = "nodes", types }: Pick<TreeOptions, "cover" | "types"> = {},
): TreeRow[] {
  const edgesOf = ({ edges }: ConcreteSpec): readonly ConcreteEdge[] =>
    types ? edges.filter((edge) => hasAnyType(edge, types)) : edges;
  const rootEdges = roots.map((spec): ConcreteEdge => ({ spec, types: [], virtuals: [] }));
  const nearestEdge = new Map<string, ConcreteEdge>();
  const allTypes = new Map<string, TypeSet>();
  const below = traverseNodes(roots, { types, order: "breadth" }).flatMap(edgesOf);
  for (const edge of [...rootEdges, ...below]) {
    const { hash } = edge.spec;
    if (!nearestEdge.has(hash)) nearestEdge.set(hash, edge);
    allTypes.set(hash, (allTypes.get(hash) ?? 0) | typeSetOf(edge.types));
  }

  const rows: TreeRow[] = [];
  const stack = rootEdges.map((edge) => ({ edge, depth: 0 })).reverse();
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { edge, depth } = step;
    const node = edge.spec;
    const isNearest = nearestEdge.get(node.hash) === edge;
    if (cover === "nodes" && !isNearest) continue;
    const shown = cover === "nodes" ? typesIn(allTypes.get(node.hash) ?? 0) : edge.types;
    rows.push({ depth, node, types: shown });
    if (cover === "edges" && !isNearest) continue;
    for (const next of edgesOf(node).toReversed()) stack.push({ edge: next, depth: depth + 1 });
  }
  return rows;
}

/** The tree that `spack spec` prints, with a newline after every line. */
export function formatTree(roots: readonly ConcreteSpec[], options: TreeOptions = {}): string {
  const { format = DISPLAY_FORMAT, hashLength, status, showTypes, indent = 0 } = options;
  const lines = treeRows(roots.toSorted(compareNodes), options).map(({ depth, node, types }) => {
    let line = " ".repeat(indent);
    if (status) line += `${status(node)}  `;
    if (hashLength) line += `${formatSpec(node, `{hash:${hashLength}}`, options)}  `;
    if (showTypes) {
      line += `[${DEPENDENCY_TYPES.map((type) => (types.includes(type) ? type[0] : " ")).join("")}]  `;
    }
    if (depth > 0) line += `${"    ".repeat(depth)}^`;
    return `${line}${formatSpec(node, format, options)}\n`;
  });
  return lines.join("");
}
