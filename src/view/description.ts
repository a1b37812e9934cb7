import type { ConcreteSpec, Providers } from "../spec/concrete-spec.ts";
import { parseSpec } from "../spec/parse.ts";
import { traverseNodes } from "../spec/traverse.ts";
import type { Projections } from "../store/layout.ts";

export type LinkType = "symlink" | "hardlink" | "copy";

export interface ViewDescription {
  readonly name: string;
  readonly root: string;
  /** Only the roots of these groups of specs; those of all unless given. */
  readonly groups?: readonly string[];
  /** The roots alone, with what they run, or also with what they link to. */
  readonly link: "roots" | "run" | "all";
  readonly linkType: LinkType;
  /** Link a folder as a whole when only one package has it. */
  readonly linkDirectories: boolean;
  readonly select: readonly string[];
  readonly exclude: readonly string[];
  readonly projections: Projections;
}

const FOLLOWED = { roots: [], run: ["run"], all: ["link", "run"] } as const;

/** A compiler's run-time libraries are backward compatible, so the newest serves all. */
export function withNewestRuntimes(
  nodes: readonly ConcreteSpec[],
  runtimeNames: readonly string[],
): ConcreteSpec[] {
  const newest = new Map<string, ConcreteSpec>();
  for (const node of nodes.filter(({ name }) => runtimeNames.includes(name))) {
    const other = newest.get(node.name);
    if (!other || node.version.compare(other.version) > 0) newest.set(node.name, node);
  }
  return nodes.filter((node) => (newest.get(node.name) ?? node) === node);
}

/** The nodes that belong in a view, dependents first. Externals are among them, but are not linked. */
export function selectNodes(
  view: ViewDescription,
  roots: readonly ConcreteSpec[],
  isPresent: (node: ConcreteSpec) => boolean,
  providers?: Providers,
): ConcreteSpec[] {
  const [select, exclude] = [view.select.map(parseSpec), view.exclude.map(parseSpec)];
  return traverseNodes(roots, { types: FOLLOWED[view.link], order: "topological" }).filter(
    (node) =>
      isPresent(node) &&
      (select.length === 0 || select.some((spec) => node.satisfies(spec, providers))) &&
      !exclude.some((spec) => node.satisfies(spec, providers)),
  );
}
