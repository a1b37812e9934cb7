import type { Literal } from "../../sat/literal.ts";
import { findSolution } from "../../sat/optimizer.ts";
import { Problem } from "../encode/problem.ts";
import { encodeRequest } from "../encode/request.ts";
import type { Fact } from "../facts.ts";
import type { Inventory } from "../inputs/inventory.ts";
import { GraphTheory } from "../refine/graph-theory.ts";

/** Giving up on one attempt to drop a fact only makes the explanation a line longer. */
const CONFLICTS_PER_ATTEMPT = 2000;

/** The problem again, with a literal for each fact that switches its clauses on. */
export class FactProblem {
  readonly #problem: Problem;
  readonly #theory: GraphTheory;
  readonly #selectors = new Map<string, Map<unknown, Literal>>();
  readonly #facts = new Map<Literal, Fact>();
  /** While set, facts that the search comes across are switched on as well. */
  #everything: Literal[] | undefined = [];

  constructor(inventory: Inventory, onProgress?: () => void) {
    this.#problem = new Problem(inventory, (fact, solver) => {
      const key = `${fact.kind} ${fact.name}`;
      const bySubject = this.#selectors.get(key) ?? new Map<unknown, Literal>();
      let selector = bySubject.get(fact.subject);
      if (selector === undefined) {
        this.#selectors.set(key, bySubject.set(fact.subject, (selector = solver.newVariable())));
        this.#facts.set(selector, fact);
        this.#everything?.push(selector);
      }
      return selector;
    });
    this.#problem.solver.onProgress = onProgress;
    this.#theory = new GraphTheory(this.#problem);
    encodeRequest(this.#problem);
  }

  /** Facts that cannot all hold, none of which can be left out. Undefined if the request has a solution. */
  smallestConflict(): Fact[] | undefined {
    const first = findSolution(this.#problem.solver, this.#theory, this.#everything ?? []);
    this.#everything = undefined;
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

  #coreOf(selectors: readonly Literal[]): Literal[] | undefined {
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
