import { basename } from "node:path";
import { labelOfSymbol, type LibraryTree, type SymbolGraph } from "./symbol-graph.ts";

export interface Vertex {
  readonly id: string;
  readonly kind: "ELF" | "SYMBOL";
  /** A file's path, or a symbol's name. */
  readonly name: string;
  readonly label: string;
  /** A symbol's type. */
  readonly type: string;
  readonly isMissing: boolean;
}

export interface Edge {
  readonly from: Vertex;
  readonly relation: "LINKSWITH" | "EXPORTS" | "NEEDS";
  readonly to: Vertex;
  readonly isWeak: boolean;
}

export interface Network {
  readonly vertices: readonly Vertex[];
  readonly edges: readonly Edge[];
}

/** Joins the graphs of several files, so that each library and each definition appears once. */
export function networkOf(graphs: readonly (LibraryTree | SymbolGraph)[]): Network {
  const vertices = new Map<string, Vertex>();
  const edges = new Map<string, Edge>();
  function vertex(key: string, fields: Omit<Vertex, "id">): Vertex {
    const found = vertices.get(key) ?? { id: `n${vertices.size}`, ...fields };
    vertices.set(key, found);
    return found;
  }
  const file = (name: string, isMissing = false): Vertex =>
    vertex(name, { kind: "ELF", name, label: basename(name), type: "", isMissing });
  const connect = (from: Vertex, relation: Edge["relation"], to: Vertex, isWeak = false): unknown =>
    edges.set(`${from.id} ${relation} ${to.id}`, { from, relation, to, isWeak });

  for (const graph of graphs) {
    for (const { path, linksWith } of [graph, ...graph.libraries]) {
      const from = file(path);
      for (const library of linksWith) connect(from, "LINKSWITH", file(library));
    }
    for (const { name, neededBy } of graph.missingLibraries)
      connect(file(neededBy), "LINKSWITH", file(name, true));
    for (const symbol of "symbols" in graph ? [...graph.symbols, ...graph.missingSymbols] : []) {
      const { name, type, provider, neededBy, weak } = symbol;
      const label = labelOfSymbol(symbol);
      const fields = { kind: "SYMBOL", name, label, type, isMissing: provider === null } as const;
      const to = vertex(`${label}\0${provider}`, fields);
      if (provider !== null) connect(file(provider), "EXPORTS", to);
      connect(file(neededBy), "NEEDS", to, weak);
    }
  }
  const order = ["LINKSWITH", "EXPORTS", "NEEDS"];
  return {
    vertices: [...vertices.values()],
    edges: order.flatMap((one) => [...edges.values()].filter(({ relation }) => relation === one)),
  };
}
