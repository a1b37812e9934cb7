import { demandedSpecs, setsSomething } from "../../repo/index/dependency-names.ts";
import { not } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import { ANY_TYPE, NOT_BUILD, TEST, type TypeSet } from "../../spec/type-set.ts";
import type { Claim } from "../encode/claim.ts";
import { PackageNode } from "../encode/package-node.ts";
import type { Problem } from "../encode/problem.ts";
import type { Arc, Vertex } from "../encode/vertex.ts";
import { specsIn } from "../inputs/inventory.ts";
import { LANGUAGES } from "../languages.ts";

/** A refresh walks thousands of names, so it waits until so many times as much is fixed. */
const REFRESHING_GROWTH = 1.5;
const NOT_KNOWN_YET: readonly number[] = [];

/** Numbers for names, and what recipes declare below each: the same for all roots. */
class Names {
  readonly texts: string[] = [];
  readonly declared: (readonly number[] | undefined)[] = [];
  readonly #numbers = new Map<string, number>();

  numberOf(name: string): number {
    let number = this.#numbers.get(name);
    if (number === undefined) {
      this.#numbers.set(name, (number = this.texts.push(name) - 1));
      this.declared.push(undefined);
    }
    return number;
  }

  numbersOf(names: readonly string[]): number[] {
    return names.map((name) => this.numberOf(name));
  }
}

/**
 * Every name that could be below the roots, with the names that could depend on it. Where a package
 * is encoded, what has been ruled out is left out; elsewhere only the names in recipes are read.
 */
class PossibleGraph {
  readonly #names: Names;
  /** `types`, less those of tests that are not run. */
  readonly #countedTypes: TypeSet;
  /** In the order of reaching. */
  #reached: number[] = [];
  /** By number, for those that are reached. */
  #children: (readonly number[] | undefined)[] = [];
  #dependents = new Map<string, string[]>();
  #injected: readonly string[] | undefined;
  #fixedCount = 0;

  constructor(
    private readonly problem: Problem,
    private readonly types: TypeSet,
  ) {
    this.#countedTypes = problem.inventory.request.tests === undefined ? types & ~TEST : types;
    this.#names = problem.inputs.shared.once(
      "dependency names",
      this.#countedTypes,
      () => new Names(),
    );
  }

  /** Takes in what the solver has learned since. An older graph is right too, only larger. */
  refreshed(): this {
    const { solver, inventory } = this.problem;
    if (
      solver.fixedCount <
      this.#fixedCount * (this.problem.isExplaining ? 1 : REFRESHING_GROWTH) + 1
    )
      return this;
    this.#fixedCount = solver.fixedCount;
    this.#reached = [];
    this.#children = [];
    this.#dependents = new Map();
    for (const { name = "" } of inventory.request.roots) this.#reach(this.#names.numberOf(name));
    for (const number of this.#reached) {
      const children = (this.#children[number] = this.#childrenOf(number));
      for (let index = 0; index < children.length; index++) this.#reach(children[index]);
    }
    return this;
  }

  #reach(number: number): void {
    while (this.#children.length <= number) this.#children.push(undefined);
    if (this.#children[number]) return;
    this.#children[number] = NOT_KNOWN_YET;
    this.#reached.push(number);
  }

  has(name: string): boolean {
    return this.#children[this.#names.numberOf(name)] !== undefined;
  }

  /** The nodes that, if the search included them, might bring an arc to `vertex`. */
  unencodedDependents({ name }: Vertex): PackageNode[] {
    return this.#unencoded(this.#dependentsOf(name));
  }

  /** The nodes that, if the search included them, might be a cause of `claim`. */
  unencodedCauses(claim: Claim): PackageNode[] {
    const { roots } = this.problem;
    // Whatever depended on the only root would close a cycle.
    if (roots.size === 1 && roots.has(claim.node)) return [];
    this.refreshed();
    const names = this.#dependentsOf(claim.node.name).flatMap((name) =>
      this.problem.inventory.isVirtual(name) ? this.#dependentsOf(name) : name,
    );
    return this.#unencoded([...new Set(names)].filter((name) => this.#mayCause(claim, name)));
  }

  #dependentsOf(name: string): readonly string[] {
    let dependents = this.#dependents.get(name);
    if (dependents === undefined) {
      const child = this.#names.numberOf(name);
      dependents = this.#reached
        .filter((number) => this.#children[number]?.includes(child))
        .map((number) => this.#names.texts[number]);
      this.#dependents.set(name, dependents);
    }
    return dependents;
  }

  #unencoded(names: readonly string[]): PackageNode[] {
    // Asking for a virtual's vertices also gives its providers their arcs from it.
    return names
      .flatMap((name) => this.problem.packagesNamed(name))
      .filter(({ isVisited }) => !isVisited);
  }

  #mayCause(claim: Claim, dependent: string): boolean {
    const { name } = claim.node;
    const { shared } = this.problem.inputs;
    const known = shared.once("constraints", name, () => new Map<string, Spec[]>());
    let constraints = known.get(dependent);
    if (!constraints) known.set(dependent, (constraints = this.#constraintsOn(name, dependent)));
    return constraints.some(claim.isSetBy);
  }

  #constraintsOn(name: string, dependent: string): Spec[] {
    const { catalog, policy, specs } = this.problem.inputs;
    const setters = specs.derived.once("setters", name, () => new Set(catalog.settersOf(name)));
    const recipe = setters.has(dependent) && this.problem.inventory.usableRecipe(dependent);
    const declared = (recipe ? demandedSpecs(recipe) : [])
      .filter((text) => text.includes(name) && setsSomething(text))
      .map((text) => specs.spec(text));
    const configured = policy
      .forPackage(dependent, [])
      .requirements.flatMap(({ members }) => members);
    return [...declared, ...configured].flatMap(specsIn).filter((spec) => spec.name === name);
  }

  #childrenOf(number: number): readonly number[] {
    const { texts, declared } = this.#names;
    const name = texts[number];
    const vertices = this.problem.knownVertices(name);
    const names = vertices ? this.#encodedChildren(vertices) : this.#compilersOf(name);
    return names
      ? this.#names.numbersOf(names)
      : (declared[number] ??= this.#names.numbersOf(this.#declaredBy(name)));
  }

  /** Undefined unless it is a language, whose providers depend on the request. */
  #compilersOf(name: string): string[] | undefined {
    const { inventory } = this.problem;
    if (!LANGUAGES.includes(name) || !inventory.isVirtual(name)) return undefined;
    return inventory.providersOf(name).filter((one) => inventory.candidatesOf(one).length > 0);
  }

  /** Undefined while some copy is not encoded. */
  #encodedChildren(vertices: readonly Vertex[]): string[] | undefined {
    const { solver } = this.problem;
    const copies = vertices.filter(({ present }) => !solver.isFixed(not(present)));
    if (copies.some((vertex) => vertex instanceof PackageNode && !vertex.isVisited))
      return undefined;
    const names = new Set<string>();
    for (const vertex of copies) {
      for (const arc of vertex.outgoing)
        if (!solver.isFixed(not(arc.literal)) && this.#follows(arc)) names.add(arc.to.name);
      if (!(vertex instanceof PackageNode) || !vertex.encoded) continue;
      const { outline, rules } = vertex.encoded;
      outline.rules.forEach((rule) => {
        if (!("name" in rule) || !(rule.types & this.#countedTypes)) return;
        if (rules.isDormant(rule) || !solver.isFixed(not(rules.guardOf(rule))))
          names.add(rule.name);
      });
    }
    return [...names];
  }

  #follows({ dependency }: Arc): boolean {
    return this.types === ANY_TYPE || !dependency || dependency.mayHaveType(this.types);
  }

  #declaredBy(name: string): readonly string[] {
    const { inventory, inputs } = this.problem;
    if (inventory.isVirtual(name)) return inventory.providersOf(name);
    const declared = inputs.catalog.dependencyNamesOf(name);
    const names: string[] = [];
    declared.forEach((types, child) => {
      if (types & this.#countedTypes) names.push(child);
    });
    if (!LANGUAGES.some((language) => declared.has(language))) return names;
    return names.concat((this.#injected ??= this.#injectedNames()));
  }

  #injectedNames(): string[] {
    const needs = [...this.problem.inventory.injected.values()].flat();
    return [
      ...new Set(needs.filter(({ types }) => types & this.#countedTypes).map(({ name }) => name)),
    ];
  }
}

export const alongAnyEdges = (problem: Problem): PossibleGraph =>
  new PossibleGraph(problem, ANY_TYPE);
export const alongLoadingEdges = (problem: Problem): PossibleGraph =>
  new PossibleGraph(problem, NOT_BUILD);
