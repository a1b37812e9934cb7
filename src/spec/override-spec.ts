import type { Spec } from "./spec.ts";

/** `spec` with each attribute that `change` states replaced, even where the two contradict. */
export function overrideSpec(spec: Spec, change: Spec): Spec {
  const edges = spec.edges.map((edge) => {
    const changed = change.edges.find((other) => other.spec.name === edge.spec.name);
    return changed ? { ...changed, spec: overrideSpec(edge.spec, changed.spec) } : edge;
  });
  const added = change.edges.filter(
    (edge) => !edges.some(({ spec }) => spec.name === edge.spec.name),
  );
  return spec.with({
    name: change.name ?? spec.name,
    namespace: change.namespace ?? spec.namespace,
    versions: change.versions.isAny ? spec.versions : change.versions,
    variants: new Map([...spec.variants, ...change.variants]),
    flags: new Map([...spec.flags, ...change.flags]),
    platform: change.platform ?? spec.platform,
    os: change.os ?? spec.os,
    target: change.target ?? spec.target,
    hash: change.hash ?? spec.hash,
    edges: [...edges, ...added],
  });
}
