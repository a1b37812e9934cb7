/* What differs between two lockfiles, package by package. */
import type { ConcreteEdge, ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasAnyType, LINK_OR_RUN } from "../spec/dependency-type.ts";
import { builtHash } from "../spec/splice.ts";
import { compareNodes } from "../spec/tree.ts";
import { allRootsOf, type LockedRoot, type Lockfile } from "./lockfile.ts";
import { attributesOf, edgeLike, pairBuilds } from "./pair-builds.ts";

export interface PackageChange {
  readonly kind: "added" | "removed" | "changed";
  readonly name: string;
  /** Such as "1.2 -> 1.3" or "1.2 ~shared -> 1.2 +shared". */
  readonly detail: string;
}

/** The dependencies that differ. Build tools are the reason only when nothing else is. */
function movedDependencies(before: ConcreteSpec, after: ConcreteSpec): string[] {
  const moved: ConcreteEdge[] = [
    ...after.edgesWithBuildTools.filter(
      (edge) => edgeLike(edge, before)?.spec.hash !== edge.spec.hash,
    ),
    ...before.edgesWithBuildTools.filter((edge) => !edgeLike(edge, after)),
  ];
  const loaded = moved.filter((edge) => hasAnyType(edge, LINK_OR_RUN));
  return [...new Set((loaded.length > 0 ? loaded : moved).map(({ spec }) => spec.name))];
}

function difference(before: ConcreteSpec, after: ConcreteSpec): string {
  const attributes = [attributesOf(before), attributesOf(after)];
  const [from, to] = [before, after].map(({ version }, side) =>
    [
      version.toString(),
      ...attributes[side].filter((text) => !attributes[1 - side].includes(text)),
    ].join(" "),
  );
  if (from !== to) return `${from} -> ${to}`;
  const names = movedDependencies(before, after).join(", ");
  if (!names) return `${to} (its recipe changed)`;
  const isRewired = after.buildSpec && builtHash(before) === builtHash(after);
  return `${to} (${isRewired ? "rewired to" : "because of"} ${names})`;
}

/** By hash. The tools that a rewired package was built with still count as there. */
function buildsBelow(roots: readonly LockedRoot[]): Map<string, ConcreteSpec> {
  const nodes = new Map(roots.map(({ node }) => [node.hash, node]));
  for (const node of nodes.values())
    for (const { spec } of node.edgesWithBuildTools) nodes.set(spec.hash, spec);
  return nodes;
}

/** Each new build is compared with the one whose place it takes. The result is in order of name. */
export function lockChanges(before: Lockfile, after: Lockfile): PackageChange[] {
  const [oldRoots, newRoots] = [before, after].map(allRootsOf);
  const [old, fresh] = [oldRoots, newRoots].map(buildsBelow);
  const gone = new Map([...old].filter(([hash]) => !fresh.has(hash)));
  const come = new Map([...fresh].filter(([hash]) => !old.has(hash)));
  const changes: [ConcreteSpec, PackageChange["kind"], string][] = [];
  const replace = (was: ConcreteSpec, node: ConcreteSpec): void => {
    const news = [gone.delete(was.hash), come.delete(node.hash)];
    if (news.includes(true)) changes.push([node, "changed", difference(was, node)]);
  };
  for (const pair of pairBuilds(oldRoots, newRoots)) replace(pair.before, pair.after);
  for (const node of [...come.values()]) {
    // It may have moved in the graph, as from below one provider of MPI to below another.
    const was = [...gone.values()].filter(({ name }) => name === node.name);
    if (was.length === 1) replace(was[0], node);
    else changes.push([node, "added", node.version.toString()]);
  }
  for (const node of gone.values()) changes.push([node, "removed", node.version.toString()]);
  return changes
    .sort(([a], [b]) => compareNodes(a, b))
    .map(([{ name }, kind, detail]) => ({ kind, name, detail }));
}
