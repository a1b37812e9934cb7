/* Graphs in which a package runs against other dependencies than it was built with. */
import { ConcreteSpec, type ConcreteEdge } from "./concrete-spec.ts";
import { hasAnyType, LINK_OR_RUN } from "./dependency-type.ts";

export interface Splice {
  /** A link or run dependency, at any depth. */
  readonly original: ConcreteSpec;
  readonly replacement: ConcreteSpec;
  /** Whose copy of a shared dependency stays: the replacement's if true, or else the graph's. */
  readonly transitive: boolean;
}

const isLoaded = (edge: ConcreteEdge): boolean => hasAnyType(edge, LINK_OR_RUN);

/** The node and all that it links to or runs, dependencies first. */
export const loadedBy = (root: ConcreteSpec): ConcreteSpec[] =>
  root.traverse({ types: LINK_OR_RUN, order: "post" });

export const loadedHashes = (edges: readonly ConcreteEdge[]): string =>
  edges
    .filter(isLoaded)
    .map(({ spec }) => spec.hash)
    .sort()
    .join();

/** The same for all splices of one build. */
export const builtHash = (node: ConcreteSpec): string => (node.buildSpec ?? node).hash;

/** The node with other link and run dependencies. It remembers what was built, and needs no build tools. */
export function rewired(
  node: ConcreteSpec,
  dependencyAt: (edge: ConcreteEdge) => ConcreteSpec,
): ConcreteSpec {
  const edges = node.edges.flatMap((edge) => {
    const types = edge.types.filter((type) => type !== "build");
    const spec = isLoaded(edge) ? dependencyAt(edge) : edge.spec;
    return types.length === 0 ? [] : { ...edge, types, spec };
  });
  const buildSpec = node.buildSpec ?? node;
  const loaded = loadedHashes(edges);
  return (
    [node, buildSpec].find((known) => loadedHashes(known.edges) === loaded) ??
    ConcreteSpec.create({ ...node, edges, buildSpec })
  );
}

/** For each node that `root` loads, the virtuals that it stands for there. */
export function virtualsBelow(root: ConcreteSpec): (node: ConcreteSpec) => string[] {
  const edges = loadedBy(root).flatMap((node) => node.edges.filter(isLoaded));
  return ({ hash }) => [
    ...new Set(edges.flatMap(({ spec, virtuals }) => (spec.hash === hash ? virtuals : []))),
  ];
}

/** For a dependency of `ours`, the one of `theirs` that has the same part to play. */
function counterparts(
  ours: ConcreteSpec,
  theirs: ConcreteSpec,
): (node: ConcreteSpec) => ConcreteSpec | undefined {
  const [ourVirtuals, theirVirtuals] = [virtualsBelow(ours), virtualsBelow(theirs)];
  const others = loadedBy(theirs)
    .slice(0, -1)
    .sort((a, b) => b.version.compare(a.version));
  return (node) => {
    const needed = ourVirtuals(node);
    return (
      others.find(({ hash }) => hash === node.hash) ??
      others.find((other) => builtHash(other) === builtHash(node)) ??
      others.find(({ name }) => name === node.name) ??
      others.find(
        (other) => needed.length > 0 && needed.every((one) => theirVirtuals(other).includes(one)),
      )
    );
  };
}

function substitute(
  root: ConcreteSpec,
  replacementOf: (node: ConcreteSpec) => ConcreteSpec | undefined,
): ConcreteSpec {
  const results = new Map<string, ConcreteSpec>();
  const current = (node: ConcreteSpec): ConcreteSpec => results.get(node.hash) ?? node;
  for (const node of loadedBy(root)) {
    const replacement = node === root ? undefined : replacementOf(node);
    // An external's files are not ours to change.
    const kept = (): ConcreteSpec =>
      node.external ? node : rewired(node, ({ spec }) => current(spec));
    results.set(node.hash, replacement ?? kept());
  }
  return current(root);
}

/** The libraries of a compiler or of C serve older programs too, but not newer ones. */
const isRuntime = ({ name }: ConcreteSpec): boolean => /-runtime$|^(glibc|musl)$/.test(name);

/** What `ours` takes over from `theirs`, so that the two load one copy of each package. */
function sharedWith(
  ours: ConcreteSpec,
  theirs: ConcreteSpec,
  isOffered: (node: ConcreteSpec) => boolean = () => true,
): (node: ConcreteSpec) => ConcreteSpec | undefined {
  const counterpartOf = counterparts(ours, theirs);
  return (node) => {
    const other = counterpartOf(node);
    if (!other || !isOffered(other)) return undefined;
    return isRuntime(node) && other.version.compare(node.version) <= 0 ? undefined : other;
  };
}

export function splice(
  root: ConcreteSpec,
  { original, replacement, transitive }: Splice,
): ConcreteSpec {
  const isOriginal = ({ hash }: ConcreteSpec): boolean => hash === original.hash;
  if (isOriginal(root)) return replacement;
  if (transitive) {
    const shared = sharedWith(root, replacement);
    return substitute(root, (node) => (isOriginal(node) ? replacement : shared(node)));
  }
  const leavesOriginalOut = (node: ConcreteSpec): boolean => !loadedBy(node).some(isOriginal);
  const fitted = substitute(replacement, sharedWith(replacement, root, leavesOriginalOut));
  return substitute(root, (node) => (isOriginal(node) ? fitted : undefined));
}

export interface Swap {
  readonly built: ConcreteSpec;
  readonly deployed: ConcreteSpec;
}

/** Each package that `origin` loads, with the one that the spliced node loads in its place. */
export function swapsOf(node: ConcreteSpec, origin = node.buildSpec): Swap[] {
  if (!origin) return [];
  const counterpartOf = counterparts(origin, node);
  return loadedBy(origin)
    .slice(0, -1)
    .flatMap((built) => {
      const deployed = counterpartOf(built);
      return deployed && deployed.hash !== built.hash ? { built, deployed } : [];
    });
}
