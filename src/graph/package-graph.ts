/* What `graph` draws, and prints with --json. The page reads it too, so this imports nothing. */

/** A directive behind an edge. */
export interface EdgeReason {
  /** As in "hdf5+mpi needs mpi, which openmpi provides". */
  readonly text: string;
  /** As in "hdf5/package.py:12". */
  readonly place: string;
}

export interface GraphEdge {
  readonly id: string;
  readonly types: readonly string[];
  readonly virtuals: readonly string[];
  /** Only on the page, and only where a recipe declares the edge. */
  readonly reasons?: readonly EdgeReason[];
}

/** In a graph of what is possible, a node has only a name, which is its id too. */
export interface GraphNode {
  /** The hash. */
  readonly id: string;
  readonly name: string;
  readonly version?: string;
  readonly variants?: string;
  readonly compilers?: string;
  readonly architecture?: string;
  readonly status?: "installed" | "upstream" | "external" | "missing" | "absent";
  readonly dependencies: readonly GraphEdge[];
}

export interface PackageGraph {
  readonly roots: readonly string[];
  readonly nodes: readonly GraphNode[];
}

export const isNeededAtRunTime = ({ types }: GraphEdge): boolean =>
  types.includes("link") || types.includes("run");

/** `starts` and all that `next` leads to from them. */
export function reachable(
  starts: Iterable<string>,
  next: (id: string) => readonly string[],
): Set<string> {
  const found = new Set(starts);
  for (const id of found) for (const other of next(id)) found.add(other);
  return found;
}
