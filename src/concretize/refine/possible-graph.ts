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

/**
 * Every name that could be below the roots, with the names that could depend on it. Where a package
 * is encoded, what has been ruled out is left out; elsewhere only the names in recipes are read.
 */
class PossibleGraph {
  #dependents = new Map<string, string[]>();
  readonly #table: string;
  #fixedCount = 0;

  constructor(
    private readonly problem: Problem,
    private readonly types?: readonly DependencyType[],
  ) {
    this.#table = `dependency names ${types?.join()} ${problem.inventory.request.tests}`;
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
    const dependents = new Map<string, string[]>(
      inventory.request.roots.map(({ name = "" }) => [name, []]),
    );
    for (const name of dependents.keys()) {
      for (const child of this.#childrenOf(name)) {
        const known = dependents.get(child);
        if (known === undefined) dependents.set(child, [name]);
        else if (known.at(-1) !== name) known.push(name);
      }
    }
    this.#dependents = dependents;
    return this;
  }

  has(name: string): boolean {
    return this.#dependents.has(name);
  }

  /** The nodes that, if the search included them, might bring an arc to `vertex`. */
  unencodedDependents({ name }: Vertex): PackageNode[] {
    return this.#unencoded(this.#dependents.get(name) ?? []);
  }

  /** The nodes that, if the search included them, might be a cause of `claim`. */
  unencodedCauses(claim: Claim): PackageNode[] {
    const { roots } = this.problem;
    // Whatever depended on the only root would close a cycle.
    if (roots.size === 1 && roots.has(claim.node)) return [];
    this.refreshed();
    const names = (this.#dependents.get(claim.node.name) ?? []).flatMap((name) =>
      this.problem.inventory.isVirtual(name) ? (this.#dependents.get(name) ?? []) : name,
    );
    return this.#unencoded([...new Set(names)].filter((name) => this.#mayCause(claim, name)));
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

  #childrenOf(name: string): readonly string[] {
    const { solver } = this.problem;
    const copies = this.problem
      .knownVertices(name)
      ?.filter(({ present }) => !solver.isFixed(not(present)));
    if (!copies || copies.some((vertex) => vertex instanceof PackageNode && !vertex.isVisited))
      return this.#declaredBy(name);
    const isFollowed = ({ dependency }: Arc): boolean =>
      !this.types || !dependency || dependency.mayHaveType(this.types);
    const names: string[] = [];
    for (const vertex of copies) {
      for (const arc of vertex.outgoing)
        if (!solver.isFixed(not(arc.literal)) && isFollowed(arc)) names.push(arc.to.name);
      const encoded = vertex instanceof PackageNode ? vertex.encoded : undefined;
      for (const rule of encoded?.outline.rules ?? []) {
        if (
          !encoded ||
          !("name" in rule) ||
          (this.types && !rule.types.some((type) => this.#counts(type)))
        )
          continue;
        if (encoded.rules.isDormant(rule) || !solver.isFixed(not(encoded.rules.guardOf(rule))))
          names.push(rule.name);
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
    if (!inventory.isVirtual(name))
      return inputs.shared.once(this.#table, name, () => this.#readDeclared(name));
    return inventory
      .providersOf(name)
      .filter((one) => !LANGUAGES.includes(name) || inventory.candidatesOf(one).length > 0);
  }

  #readDeclared(name: string): readonly string[] {
    const { catalog, compilers, specs } = this.problem.inputs;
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
