import type { DependencyType } from "../../spec/dependency-type.ts";
import type { Claim } from "../encode/claim.ts";
import { NOT_BUILD } from "../encode/flow.ts";
import type { PackageNode } from "../encode/package-node.ts";
import type { Problem } from "../encode/problem.ts";
import type { Vertex } from "../encode/vertex.ts";
import { specsIn } from "../inputs/inventory.ts";
import { LANGUAGES } from "../languages.ts";

/** By name: the packages and virtuals below the roots that could depend on it, under any conditions. */
type Dependents = ReadonlyMap<string, readonly string[]>;

function findDependents(problem: Problem, types?: readonly DependencyType[]): Dependents {
  const { inventory, setting } = problem;
  const { catalog, compilers, specs } = setting;
  const injected = compilers.flatMap(({ rules }) =>
    rules.flatMap((rule) =>
      rule.kind === "dependency" && (!types || types.includes(rule.type))
        ? specs.nameIn(rule.spec)
        : [],
    ),
  );
  const counts = (type: DependencyType): boolean =>
    (type !== "test" || inventory.request.tests !== undefined) && (!types || types.includes(type));
  const childrenOf = (name: string): Iterable<string> => {
    if (inventory.isVirtual(name)) {
      return catalog
        .providersOf(name)
        .filter((one) => !LANGUAGES.includes(name) || inventory.candidatesOf(one).length > 0);
    }
    const children = new Set<string>();
    for (const [child, childTypes] of catalog.dependencyNamesOf(name)) {
      if (childTypes.some(counts)) children.add(child);
      if (LANGUAGES.includes(child)) for (const runtime of injected) children.add(runtime);
    }
    return children;
  };
  const dependents = new Map<string, string[]>(
    inventory.request.roots.map(({ name }) => [name ?? "", []]),
  );
  for (const name of dependents.keys()) {
    for (const child of childrenOf(name)) {
      const known = dependents.get(child);
      if (known) known.push(name);
      else dependents.set(child, [name]);
    }
  }
  return dependents;
}

const anyDependents = (problem: Problem): Dependents => findDependents(problem);
const loadingDependents = (problem: Problem): Dependents => findDependents(problem, NOT_BUILD);

function unencoded(problem: Problem, names: readonly string[]): PackageNode[] {
  // Asking for a virtual's vertices also gives its providers their arcs from it.
  return names.flatMap((name) => problem.packagesNamed(name)).filter(({ isVisited }) => !isVisited);
}

/** The nodes that, if the search included them, might bring an arc to `vertex`. */
export function unencodedDependents(vertex: Vertex, loadingOnly: boolean): PackageNode[] {
  const { problem, name } = vertex;
  return unencoded(
    problem,
    problem.part(loadingOnly ? loadingDependents : anyDependents).get(name) ?? [],
  );
}

function mayCause(claim: Claim, dependent: string): boolean {
  const { name, problem } = claim.node;
  const info = problem.inventory.usablePackage(dependent);
  if (info === undefined) return false;
  const declared = info.recipe.dependencies.filter(
    ({ spec }) => spec.length > name.length && spec.includes(name),
  );
  return [
    ...declared.map(({ spec }) => problem.setting.specs.spec(spec)),
    ...info.requirements.flatMap(({ members }) => members),
  ]
    .flatMap(specsIn)
    .some((spec) => spec.name === name && claim.isSetBy(spec));
}

/** The nodes that, if the search included them, might be a cause of `claim`. */
export function unencodedCauses(claim: Claim): PackageNode[] {
  const { name, problem } = claim.node;
  const dependents = problem.part(anyDependents);
  const names = (dependents.get(name) ?? []).flatMap((dependent) =>
    problem.inventory.isVirtual(dependent) ? (dependents.get(dependent) ?? []) : dependent,
  );
  return unencoded(
    problem,
    [...new Set(names)].filter((dependent) => mayCause(claim, dependent)),
  );
}
