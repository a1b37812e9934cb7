import { hasAnyType, type DependencyType } from "./dependency-type.ts";

export interface GraphEdge<Node> {
  readonly spec: Node;
  readonly types: readonly DependencyType[];
  readonly virtuals: readonly string[];
}

interface HashedNode<Node> {
  readonly hash: string;
  readonly edges: readonly GraphEdge<Node>[];
}

export interface TraverseOptions {
  /** Follow only edges that have one of these types. */
  readonly types?: readonly DependencyType[];
  /** "pre" unless given. "topological" puts every node before all of its dependencies. */
  readonly order?: "pre" | "post" | "breadth" | "topological";
  /** Whether the roots are listed; true unless given. */
  readonly root?: boolean;
}

type Children<Node> = (node: Node) => Node[];

function depthFirst<Node extends HashedNode<Node>>(
  roots: readonly Node[],
  childrenOf: Children<Node>,
  order: "pre" | "post",
): Node[] {
  const listed: Node[] = [];
  const seen = new Set<string>();
  const stack = roots.map((node) => ({ node, leaving: false })).reverse();
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { node, leaving } = step;
    if (leaving) listed.push(node);
    if (seen.has(node.hash)) continue;
    seen.add(node.hash);
    if (order === "pre") listed.push(node);
    else stack.push({ node, leaving: true });
    for (const child of childrenOf(node).reverse()) stack.push({ node: child, leaving: false });
  }
  return listed;
}

function breadthFirst<Node extends HashedNode<Node>>(
  roots: readonly Node[],
  childrenOf: Children<Node>,
): Node[] {
  const found = new Map(roots.map((node) => [node.hash, node]));
  // A Map's iterator also visits what is added on the way, which makes it a queue.
  for (const node of found.values()) {
    for (const child of childrenOf(node)) if (!found.has(child.hash)) found.set(child.hash, child);
  }
  return [...found.values()];
}

function topological<Node extends HashedNode<Node>>(
  roots: readonly Node[],
  childrenOf: Children<Node>,
): Node[] {
  const children = new Map<string, Node[]>();
  const waiting = new Map<string, number>();
  const nodes = breadthFirst(roots, (node) => {
    const own = childrenOf(node);
    children.set(node.hash, own);
    for (const { hash } of own) waiting.set(hash, (waiting.get(hash) ?? 0) + 1);
    return own;
  });
  const listed = nodes.filter((node) => !waiting.has(node.hash));
  for (const node of listed) {
    for (const child of children.get(node.hash) ?? []) {
      const left = (waiting.get(child.hash) ?? 0) - 1;
      waiting.set(child.hash, left);
      if (left === 0) listed.push(child);
    }
  }
  return listed;
}

/** Each node below `roots` once, with dependencies taken in order of name. Never recurses. */
export function traverseNodes<Node extends HashedNode<Node>>(
  roots: readonly Node[],
  { types, order = "pre", root = true }: TraverseOptions = {},
): Node[] {
  const childrenOf: Children<Node> = ({ edges }) =>
    (types ? edges.filter((edge) => hasAnyType(edge, types)) : edges).map((edge) => edge.spec);
  const starts = root ? roots : roots.flatMap(childrenOf);
  if (order === "breadth") return breadthFirst(starts, childrenOf);
  if (order === "topological") return topological(starts, childrenOf);
  return depthFirst(starts, childrenOf, order);
}

/** Searches the node's own edges, then breadth first all that lie behind edges of these types. */
export function findEdge<Edge extends GraphEdge<{ readonly edges: readonly Edge[] }>>(
  edges: readonly Edge[],
  types: readonly DependencyType[],
  test: (edge: Edge) => boolean,
): Edge | undefined {
  const own = edges.find(test);
  if (own) return own;
  const reached = new Set(edges.filter((edge) => hasAnyType(edge, types)).map(({ spec }) => spec));
  for (const node of reached) {
    for (const edge of node.edges) {
      if (!hasAnyType(edge, types)) continue;
      if (test(edge)) return edge;
      reached.add(edge.spec);
    }
  }
  return undefined;
}
