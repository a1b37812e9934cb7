import type { Literal } from "../../sat/literal.ts";
import { findSolution } from "../../sat/optimizer.ts";
import type { Solver } from "../../sat/solver.ts";
import { Spec } from "../../spec/spec.ts";
import { Problem, type FactSwitches } from "../encode/problem.ts";
import { encodeRequest, partsOf } from "../encode/request.ts";
import type { Fact } from "../facts.ts";
import { Inventory } from "../inputs/inventory.ts";
import { hasSolution } from "../solve.ts";
import { GraphTheory } from "../refine/graph-theory.ts";

/** Giving up on one attempt to drop a fact only makes the explanation a line longer. */
const CONFLICTS_PER_ATTEMPT = 2000;

/** The problem again, with a literal for each fact that switches its clauses on. */
class FactProblem implements FactSwitches {
  readonly #problem: Problem;
  readonly #theory: GraphTheory;
  readonly #selectors = new Map<string, Map<unknown, Literal>>();
  readonly #facts = new Map<Literal, Fact>();
  #on: Literal[] = [];
  /** Whether facts that the search comes across are switched on as well. */
  #includesNewFacts = true;

  constructor(inventory: Inventory, ignoresDetours: boolean, onProgress?: () => void) {
    this.#problem = new Problem(inventory, this);
    this.#problem.solver.onProgress = onProgress;
    this.#theory = new GraphTheory(this.#problem, ignoresDetours);
    encodeRequest(this.#problem);
  }

  selectorOf(fact: Fact, solver: Solver): Literal {
    const key = `${fact.kind} ${fact.name}`;
    const bySubject = this.#selectors.get(key) ?? new Map<unknown, Literal>();
    let selector = bySubject.get(fact.subject);
    if (selector === undefined) {
      this.#selectors.set(key, bySubject.set(fact.subject, (selector = solver.newVariable())));
      this.#facts.set(selector, fact);
      if (this.#includesNewFacts) this.#on.push(selector);
    }
    return selector;
  }

  isOn(fact: Fact): boolean {
    return this.#includesNewFacts || this.#on.includes(this.selectorOf(fact, this.#problem.solver));
  }

  /** Facts that cannot all hold, none of which can be left out. Undefined if the request has a solution. */
  smallestConflict(): Fact[] | undefined {
    const first = findSolution(this.#problem.solver, this.#theory, this.#on);
    this.#includesNewFacts = false;
    if (first.kind !== "core") return undefined;
    const needed: Literal[] = [];
    // The facts met last lie deepest in the graph, and are the first to be tried without.
    let untried = first.core.sort((a, b) => a - b);
    for (let fact = untried.pop(); fact !== undefined; fact = untried.pop()) {
      const core = this.#coreOf([...needed, ...untried]);
      if (core) untried = untried.filter((other) => core.includes(other));
      else needed.unshift(fact);
    }
    return needed.map((selector) => this.#facts.get(selector) as Fact);
  }

  #coreOf(selectors: Literal[]): Literal[] | undefined {
    this.#on = selectors;
    const finding = findSolution(
      this.#problem.solver,
      this.#theory,
      selectors,
      {},
      { conflicts: CONFLICTS_PER_ATTEMPT },
    );
    return finding.kind === "core" ? finding.core : undefined;
  }
}

/** Whether the parts of the request that `facts` cite have no solution by themselves. */
function citedPartsFail(
  { inputs, request }: Inventory,
  facts: readonly Fact[],
  onProgress?: () => void,
): boolean {
  const cited = facts.flatMap((fact) => (fact.kind === "request" ? fact.subject : []));
  if (cited.length === request.roots.flatMap(partsOf).length) return true;
  const roots = request.roots.map(({ name }) =>
    cited
      .filter((part) => part.name === name)
      .reduce(
        (whole, part) => (whole.intersects(part) ? whole.constrain(part) : whole),
        new Spec({ name }),
      ),
  );
  return !hasSolution(new Inventory(inputs, { ...request, roots }), onProgress);
}

/**
 * Why a request that has no solution has none. Proving that no chain of unusual variants leads to
 * `^x` takes hundreds of facts that help nobody, so they are first summed up as "nothing else does".
 */
export function conflictingFacts(inventory: Inventory, onProgress?: () => void): Fact[] {
  const brief = new FactProblem(inventory, true, onProgress).smallestConflict();
  const isSummed = brief?.some(({ kind }) => kind === "noOtherDependent");
  if (brief && (!isSummed || citedPartsFail(inventory, brief, onProgress))) return brief;
  const full = new FactProblem(inventory, false, onProgress).smallestConflict();
  if (full === undefined) throw new Error("the request was refused, yet its facts do not conflict");
  return full;
}
