/* Keeps the builds that a change reaches only through a build tool. */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasAnyType, LINK_OR_RUN } from "../spec/dependency-type.ts";
import { rewriteGraph } from "../spec/rewrite-graph.ts";
import { loadedHashes } from "../spec/splice.ts";
import { edgeLike, isConfiguredAlike } from "./pair-builds.ts";

/** `counts` names the build dependencies whose own change is a reason to build again. */
export function isBuiltWithSame(
  build: ConcreteSpec,
  node: ConcreteSpec,
  counts: (dependency: ConcreteSpec) => boolean,
): boolean {
  return node.edges.every((edge) => {
    const used = edgeLike(edge, build)?.spec;
    if (!used || hasAnyType(edge, LINK_OR_RUN)) return true;
    return !counts(used) || isConfiguredAlike(used, edge.spec);
  });
}

/**
 * `roots`, with each of the `builds` in the place of a new node that is configured alike and loads
 * the same packages. So snappy stays when a new openssl changes the cmake that it was built with.
 */
export function withBuildsSpared(
  roots: readonly ConcreteSpec[],
  builds: readonly ConcreteSpec[],
  counts: (dependency: ConcreteSpec) => boolean,
): ConcreteSpec[] {
  const serves = (build: ConcreteSpec, node: ConcreteSpec): boolean =>
    build.name === node.name &&
    loadedHashes(build.edges) === loadedHashes(node.edges) &&
    isConfiguredAlike(build, node) &&
    isBuiltWithSame(build, node, counts);
  const byHash = new Map(builds.map((build) => [build.hash, build]));
  return rewriteGraph(
    roots,
    (node) => byHash.get(node.hash) ?? builds.find((build) => serves(build, node)),
  );
}
