import type { Spec } from "../../spec/spec.ts";

export const isUnconstrained = (spec: Spec): boolean =>
  spec.versions.isAny && asksOnlyForVersion(spec);

export function asksOnlyForVersion(spec: Spec): boolean {
  return (
    spec.variants.size + spec.flags.size + spec.edges.length === 0 &&
    (spec.platform ?? spec.os ?? spec.target ?? spec.hash ?? spec.namespace) === undefined
  );
}
