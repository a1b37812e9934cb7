import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import {
  microarchitecture,
  microarchitectureNames,
  optimizationFlags,
  targetSatisfies,
} from "../../spec/targets.ts";
import type { Policy } from "./policy.ts";

export function familyOf(target: string): string {
  return microarchitecture(target)?.family ?? target;
}

export function supportsTarget(compiler: ConcreteSpec, target: string): boolean {
  return (
    target === familyOf(target) ||
    optimizationFlags(target, compiler.name, compiler.version) !== undefined
  );
}

const withAncestors = (target: string): string[] => [
  target,
  ...(microarchitecture(target)?.ancestors ?? []),
];

function candidateTargets(host: string, policy: Policy, requested: readonly string[]): string[] {
  const depth = (target: string): number => microarchitecture(target)?.ancestors.length ?? 0;
  const others = policy.hostCompatibleOnly
    ? []
    : microarchitectureNames()
        .filter((target) => familyOf(target) === familyOf(host))
        .sort((a, b) => depth(b) - depth(a));
  const offered = [...withAncestors(host), ...others].filter(
    (target) => !policy.genericTargetsOnly || (microarchitecture(target)?.isGeneric ?? true),
  );
  const named = policy.hostCompatibleOnly
    ? []
    : requested.filter((target) => microarchitecture(target));
  return [...new Set([...offered, ...named.flatMap(withAncestors)])];
}

/** The targets that nodes may have, best first. */
export function orderTargets(
  host: string,
  policy: Policy,
  compilers: readonly ConcreteSpec[],
  requested: readonly string[],
): string[] {
  const usable = (target: string): boolean =>
    target === familyOf(host) || compilers.some((compiler) => supportsTarget(compiler, target));
  const preference = (target: string): number => {
    const index = policy.preferredTargets.findIndex((wanted) => targetSatisfies(target, wanted));
    return index < 0 ? policy.preferredTargets.length : index;
  };
  const candidates = candidateTargets(host, policy, requested);
  const unusable = candidates.filter((target) => !usable(target)).sort();
  return [...candidates.filter(usable), ...unusable].sort((a, b) => preference(a) - preference(b));
}
