/* What recipes can depend on, under any variant or version. Nothing is solved. */
import { hasAnyType, type DependencyType } from "../spec/dependency-type.ts";
import type { Host } from "../spec/host.ts";
import { parseSpec } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";
import { microarchitecture } from "../spec/targets.ts";
import { typesIn } from "../spec/type-set.ts";
import type { Repositories } from "./repositories.ts";

export interface PossibleEdge {
  readonly name: string;
  readonly types: readonly DependencyType[];
  /** The virtual that `name` stands for here, if any. */
  readonly virtuals: readonly string[];
}

export interface DependencySearch {
  readonly types: readonly DependencyType[];
  readonly transitive: boolean;
  /** Whether a virtual leads to its providers, or is listed itself. */
  readonly expandVirtuals: boolean;
  /** Packages that are only for another platform or family of processors are left out. */
  readonly host: Host;
}

function runsOn(repos: Repositories, name: string, machine: Spec): boolean {
  const fits = (spec: string): boolean => machine.intersects(spec);
  const requirements = repos.metadata(name)?.requires ?? [];
  return requirements.every(({ when, specs }) => when !== "" || specs.some(fits));
}

/** The edges of `roots`, and with `transitive` of all that they reach. It may have cycles. */
export function possibleDependencies(
  repos: Repositories,
  roots: readonly string[],
  { types, transitive, expandVirtuals, host }: DependencySearch,
): Map<string, PossibleEdge[]> {
  const family = microarchitecture(host.target)?.family ?? host.target;
  const machine = parseSpec(`platform=${host.platform} target=${family}:`);
  const broken = repos.brokenRecipes();
  const verdicts = new Map<string, boolean>();
  const isPossible = ({ name }: PossibleEdge): boolean => {
    const verdict = verdicts.get(name) ?? (broken.has(name) || runsOn(repos, name, machine));
    verdicts.set(name, verdict);
    return verdict;
  };
  const edgesOf = (parent: string): PossibleEdge[] =>
    [...repos.dependencyNamesOf(parent)]
      .flatMap(([name, set]): PossibleEdge[] => {
        const types = typesIn(set);
        const providers = expandVirtuals ? repos.providersOf(name) : [];
        if (providers.length === 0) return [{ name, types, virtuals: [] }];
        return providers.map((provider) => ({ name: provider, types, virtuals: [name] }));
      })
      .filter((edge) => edge.name !== parent && hasAnyType(edge, types) && isPossible(edge));

  const graph = new Map(roots.map((name) => [name, edgesOf(name)]));
  if (!transitive) return graph;
  for (const edges of graph.values()) {
    for (const { name } of edges) {
      // The C library is always the system's, so what it would take to build is beside the point.
      const isLeaf = repos.providersOf("libc").includes(name);
      if (!graph.has(name)) graph.set(name, isLeaf ? [] : edgesOf(name));
    }
  }
  return graph;
}

/** The packages that can depend on `name`, or on a virtual that it provides. Sorted. */
export function possibleDependents(
  repos: Repositories,
  name: string,
  transitive: boolean,
): string[] {
  const direct = new Map<string, string[]>();
  for (const parent of repos.packageNames()) {
    for (const needed of repos.dependencyNamesOf(parent).keys()) {
      const parents = direct.get(needed);
      if (parents) parents.push(parent);
      else direct.set(needed, [parent]);
    }
  }
  const virtuals = repos.virtualNames();
  const parentsOf = (child: string): string[] =>
    [child, ...virtuals.filter((virtual) => repos.providersOf(virtual).includes(child))].flatMap(
      (needed) => direct.get(needed) ?? [],
    );
  const found = new Set(parentsOf(name));
  if (transitive) for (const each of found) parentsOf(each).forEach((parent) => found.add(parent));
  found.delete(name);
  return [...found].sort();
}
