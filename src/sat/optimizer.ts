import { not, TRUE, type Literal, type Model } from "./literal.ts";
import { LowerBound } from "./lower-bound.ts";
import type { Costs, CostTerm, Objective } from "./objective.ts";
import type { Limits, Solver } from "./solver.ts";

export interface Priced {
  readonly costs: Costs;
}

/** Where the optimizer stands when it shows a model to the theory. */
export interface Stage {
  /** The priority being minimised; all above it are settled. Absent before the first solution. */
  readonly priority?: number;
  /** While this is assumed, the theory may add clauses under it that are likely rather than true. */
  readonly guess?: Literal;
}

/**
 * What the clauses do not say yet. The clauses are a relaxation of the real problem, so every core
 * is real, but a model is a solution only if the theory accepts it.
 */
export interface Theory<Solution> {
  /** Returns the solution, or nothing after adding clauses or costs that the model overlooked. */
  accept(model: Model, stage: Stage): Solution | undefined;
  /** Called before the first search at a priority, to add the clauses that it is sure to need. */
  prepare?(priority: number): void;
}

export type Finding<Solution> =
  | { readonly kind: "solution"; readonly solution: Solution }
  | { readonly kind: "core"; readonly core: Literal[] }
  | { readonly kind: "unknown" };

export function findSolution<Solution>(
  solver: Solver,
  theory: Theory<Solution>,
  assumptions: readonly Literal[],
  stage: Stage = {},
  limits?: Limits,
): Finding<Solution> {
  for (let outcome = solver.solve(assumptions, limits); ; outcome = solver.resume(limits)) {
    solver.onProgress?.();
    if (outcome.kind !== "model") return outcome;
    const solution = theory.accept(outcome.model, stage);
    if (solution !== undefined) return { kind: "solution", solution };
  }
}

const TRIMMING_ROUNDS = 4;
/** After so many cores the first answer gives up whole priorities, as there may be no answer at all. */
const GUIDED_ROUNDS = 40;

/** Finds the lexicographically cheapest solution. */
export class Optimizer<Solution extends Priced> {
  /** The cheapest solution so far. */
  best: Solution | undefined;
  /** The priority being minimised. */
  priority: number | undefined;

  constructor(
    private readonly solver: Solver,
    private readonly objective: Objective,
    private readonly theory: Theory<Solution>,
    private readonly onImproved?: (solution: Solution) => void,
  ) {}

  /** The first solution avoids, where it easily can, all costs at `guidingPriorities`. */
  run(guidingPriorities: readonly number[]): Solution | undefined {
    const first = this.findFirst(guidingPriorities);
    if (first === undefined) return undefined;
    this.#adopt(first);
    for (const priority of this.objective.priorities) this.#minimise(priority);
    return this.best;
  }

  #adopt(solution: Solution): void {
    this.best = solution;
    this.onImproved?.(solution);
  }

  #costAt(priority: number): number {
    return this.best?.costs.get(priority) ?? 0;
  }

  /** Assumes that nothing costs anything, and gives up the least important part of each core. */
  findFirst(guidingPriorities: readonly number[]): Solution | undefined {
    const { solver, objective } = this;
    let guess: Literal | undefined = solver.newVariable();
    let assumptions = [guess];
    const priorities = new Map<Literal, number>([[guess, Infinity]]);
    const avoid = (priority: number, term: CostTerm): void => {
      if (!guidingPriorities.includes(priority)) return;
      const assumption = not(term.atLeast(0));
      if (priorities.has(assumption) || assumption === TRUE) return;
      priorities.set(assumption, priority);
      assumptions.push(assumption);
    };
    objective.watch(avoid);
    for (const priority of guidingPriorities) {
      for (const term of objective.termsAt(priority)) avoid(priority, term);
    }
    for (let round = 0; ; round++) {
      const finding: Finding<Solution> = findSolution(solver, this.theory, assumptions, { guess });
      if (finding.kind !== "core" || finding.core.length === 0) {
        objective.watch(undefined);
        if (guess !== undefined) solver.addClause([not(guess)]);
        return finding.kind === "solution" ? finding.solution : undefined;
      }
      const rank = (literal: Literal): number => priorities.get(literal) ?? 0;
      const core: Literal[] = finding.core.sort((a, b) => rank(a) - rank(b) || b - a);
      const dropped: Set<Literal> = new Set(
        round < GUIDED_ROUNDS
          ? [core[0]]
          : [...priorities.keys()].filter((literal) => rank(literal) === rank(core[0])),
      );
      assumptions = assumptions.filter((literal) => !dropped.has(literal));
      if (guess !== undefined && dropped.has(guess)) guess = undefined;
    }
  }

  #minimise(priority: number): void {
    const { solver, objective } = this;
    this.priority = priority;
    solver.settle();
    objective.capTerms(priority, this.#costAt(priority));
    if (this.#costAt(priority) === 0) return;
    const bound = new LowerBound(solver);
    for (const term of [...objective.termsAt(priority)]) bound.addTerm(term);
    objective.watch((termPriority, term) => {
      if (termPriority === priority) bound.addTerm(term);
    });
    for (let isPrepared = false; ;) {
      solver.settle();
      bound.refresh();
      if (bound.value === this.#costAt(priority)) break;
      if (!isPrepared) {
        isPrepared = true;
        this.theory.prepare?.(priority);
        continue;
      }
      const finding = findSolution(solver, this.theory, bound.assumptions, { priority });
      if (
        finding.kind === "solution" &&
        (finding.solution.costs.get(priority) ?? 0) === bound.value
      ) {
        this.#adopt(finding.solution);
      } else if (finding.kind === "core" && finding.core.length > 0) {
        bound.raise(this.#trim(finding.core));
      } else {
        throw new Error(
          `the bound ${bound.value} at priority ${priority} disagrees with the solutions`,
        );
      }
    }
    objective.watch(undefined);
    objective.forbidNewCosts(priority);
    for (const assumption of bound.assumptions) solver.addClause([assumption]);
  }

  /** A core found again with its members in another order is often smaller. */
  #trim(core: Literal[]): Literal[] {
    for (let round = 0; round < TRIMMING_ROUNDS && core.length > 1; round++) {
      const outcome = this.solver.solve(core, { propagateOnly: true });
      if (outcome.kind !== "core" || outcome.core.length >= core.length) break;
      core = outcome.core;
    }
    return core;
  }
}
