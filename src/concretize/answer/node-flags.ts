import { holds, wasTrue } from "../../sat/literal.ts";
import type { FlagName } from "../../spec/flags.ts";
import { compareText } from "../../spec/sorting.ts";
import { FLAG_ORIGINS, type FlagGrant } from "../encode/flags.ts";
import type { PackageNode } from "../encode/package-node.ts";
import type { ModelGraph } from "../refine/model-graph.ts";

export type NodeFlags = Partial<Record<FlagName, string[]>>;

/** The names of the node and all above it: each after its own dependents, and otherwise by name. */
function dependentsFirst(graph: ModelGraph, start: PackageNode): string[] {
  const seen = new Set<PackageNode>();
  const names: string[] = [];
  const visit = (node: PackageNode): void => {
    if (seen.has(node)) return;
    seen.add(node);
    const parents = graph
      .edges()
      .flatMap(({ parent, child }) => (child === node ? parent.node : []));
    parents.sort((a, b) => compareText(a.name, b.name)).forEach(visit);
    names.push(node.name);
  };
  visit(start);
  return names;
}

/** A built node's flags. One that is given twice stands where it was given last, and so prevails. */
export function flagsOf(graph: ModelGraph, node: PackageNode): NodeFlags {
  const { model, vertices } = graph;
  const grants = (node.encoded?.flags.grants ?? []).filter(
    ({ literal, owner }) => wasTrue(model, literal) && (!owner || vertices.has(owner)),
  );
  const flags: NodeFlags = {};
  if (grants.length === 0 || !holds(model, node.built)) return flags;
  const authors = grants.length > 1 ? dependentsFirst(graph, node) : [];
  const placeOf = ({ author = "" }: FlagGrant): number =>
    authors.includes(author) ? authors.indexOf(author) : authors.length;
  grants.sort(
    (a, b) =>
      FLAG_ORIGINS.indexOf(a.origin) - FLAG_ORIGINS.indexOf(b.origin) ||
      placeOf(a) - placeOf(b) ||
      compareText(a.flags.join(" "), b.flags.join(" ")),
  );
  for (const { name, flags: added } of grants)
    flags[name] = [...(flags[name] ?? []).filter((flag) => !added.includes(flag)), ...added];
  return flags;
}
