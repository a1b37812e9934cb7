import { not } from "../../sat/literal.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import type { Spec } from "../../spec/spec.ts";
import type { Claim } from "../encode/claim.ts";
import { NOT_BUILD } from "../encode/flow.ts";
import { PackageNode } from "../encode/package-node.ts";
import type { Problem } from "../encode/problem.ts";
import type { Arc, Vertex } from "../encode/vertex.ts";
import { specsIn } from "../inputs/inventory.ts";
import { LANGUAGES } from "../languages.ts";

/** A refresh walks thousands of names, so it waits until so many times as much is fixed. */
const REFRESHING_GROWTH = 1.5;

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
}

/**
 * Every name that could be below the roots, with the names that could depend on it. Where a package
 * is encoded, what has been ruled out is left out; elsewhere only the names in recipes are read.
 */
class PossibleGraph {
  readonly #names: Names;
  /** The children of each name that is reached, in the order of reaching. */
  #children = new Map<number, readonly number[]>();
  #dependents = new Map<string, string[]>();
  #fixedCount = 0;

  constructor(
    private readonly problem: Problem,
    private readonly types?: readonly DependencyType[],
  ) {
    const key = `${types?.join()} ${problem.inventory.request.tests}`;
    this.#names = problem.inputs.shared.once("dependency names", key, () => new Names());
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
    const reached = new Set(
      inventory.request.roots.map(({ name = "" }) => this.#names.numberOf(name)),
    );
    this.#children = new Map();
    this.#dependents = new Map();
    for (const number of reached) {
      const children = this.#childrenOf(number);
      this.#children.set(number, children);
      for (const child of children) reached.add(child);
    }
    return this;
  }

  has(name: string): boolean {
    return this.#children.has(this.#names.numberOf(name));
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
      const found: string[] = (dependents = []);
      this.#children.forEach((children, number) => {
        if (children.includes(child)) found.push(this.#names.texts[number]);
      });
      this.#dependents.set(name, found);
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
    return this.problem.inputs.shared
      .once("constraints", `${dependent} ${name}`, () => this.#constraintsOn(name, dependent))
      .some(claim.isSetBy);
  }

  #constraintsOn(name: string, dependent: string): Spec[] {
    const { inventory, inputs } = this.problem;
    const recipe = inventory.usableRecipe(dependent);
    if (recipe === undefined) return [];
    const texts = [
      ...recipe.dependencies.map(({ spec }) => spec),
      ...recipe.requires.flatMap(({ specs }) => specs),
    ];
    const declared = texts
      .filter((text) => text.length > name.length && text.includes(name))
      .map((text) => inputs.specs.spec(text));
    const configured = inputs.policy
      .forPackage(dependent, [])
      .requirements.flatMap(({ members }) => members);
    return [...declared, ...configured].flatMap(specsIn).filter((spec) => spec.name === name);
  }

  #childrenOf(number: number): readonly number[] {
    const { texts, declared } = this.#names;
    const name = texts[number];
    const vertices = this.problem.knownVertices(name);
    const names = vertices ? this.#encodedChildren(vertices) : this.#compilersOf(name);
    const numbered = (all: Iterable<string>): number[] =>
      Array.from(all, (one) => this.#names.numberOf(one));
    return names ? numbered(names) : (declared[number] ??= numbered(this.#declaredBy(name)));
  }

  /** Undefined unless it is a language, whose providers depend on the request. */
  #compilersOf(name: string): string[] | undefined {
    const { inventory } = this.problem;
    if (!LANGUAGES.includes(name) || !inventory.isVirtual(name)) return undefined;
    return inventory.providersOf(name).filter((one) => inventory.candidatesOf(one).length > 0);
  }

  /** Undefined while some copy is not encoded. */
  #encodedChildren(vertices: readonly Vertex[]): Set<string> | undefined {
    const { solver } = this.problem;
    const copies = vertices.filter(({ present }) => !solver.isFixed(not(present)));
    if (copies.some((vertex) => vertex instanceof PackageNode && !vertex.isVisited))
      return undefined;
    const isFollowed = ({ dependency }: Arc): boolean =>
      !this.types || !dependency || dependency.mayHaveType(this.types);
    const names = new Set<string>();
    for (const vertex of copies) {
      for (const arc of vertex.outgoing)
        if (!solver.isFixed(not(arc.literal)) && isFollowed(arc)) names.add(arc.to.name);
      const encoded = vertex instanceof PackageNode ? vertex.encoded : undefined;
      for (const rule of encoded?.outline.rules ?? []) {
        if (
          !encoded ||
          !("name" in rule) ||
          (this.types && !rule.types.some((type) => this.#counts(type)))
        )
          continue;
        if (encoded.rules.isDormant(rule) || !solver.isFixed(not(encoded.rules.guardOf(rule))))
          names.add(rule.name);
      }
    }
    return names;
  }

  #counts(type: DependencyType): boolean {
    const isTested = this.problem.inventory.request.tests !== undefined;
    return (type !== "test" || isTested) && (this.types?.includes(type) ?? true);
  }

  #declaredBy(name: string): readonly string[] {
    const { inventory, inputs } = this.problem;
    if (inventory.isVirtual(name)) return inventory.providersOf(name);
    const { catalog, compilers, specs } = inputs;
    const counts = (type: DependencyType): boolean => this.#counts(type);
    const declared = [...catalog.dependencyNamesOf(name)];
    const rules = declared.some(([child]) => LANGUAGES.includes(child))
      ? compilers.flatMap((compiler) => compiler.rules)
      : [];
    return [
      ...declared.flatMap(([child, types]) => (types.some(counts) ? child : [])),
      ...new Set(
        rules.flatMap((rule) =>
          rule.kind === "dependency" && counts(rule.type) ? specs.nameIn(rule.spec) : [],
        ),
      ),
    ];
  }
}

export const alongAnyEdges = (problem: Problem): PossibleGraph => new PossibleGraph(problem);
export const alongLoadingEdges = (problem: Problem): PossibleGraph =>
  new PossibleGraph(problem, NOT_BUILD);
