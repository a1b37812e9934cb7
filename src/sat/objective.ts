import { not, type Literal } from "./literal.ts";
import type { Solver } from "./solver.ts";

/** A cost that is zero or one of a few values, such as the rank of a package's version. */
export interface CostTerm {
  /** The values above zero, rising. */
  readonly steps: readonly number[];
  /** A literal that is true whenever the cost is `steps[index]` or more. Made only when asked for. */
  atLeast(index: number): Literal;
}

/** Total cost by priority; a missing priority costs nothing. */
export type Costs = ReadonlyMap<number, number>;

type OnTerm = (priority: number, term: CostTerm) => void;

/** Sums to be minimised one after another. Terms may join at any time. */
export class Objective {
  #onTerm: OnTerm | undefined;
  readonly #terms = new Map<number, CostTerm[]>();
  readonly #ceilings = new Map<number, number>();

  /** `priorities` has the most important first. */
  constructor(
    private readonly solver: Solver,
    readonly priorities: readonly number[],
  ) {
    for (const priority of priorities) this.#terms.set(priority, []);
  }

  termsAt(priority: number): readonly CostTerm[] {
    return this.#terms.get(priority) ?? [];
  }

  /** `onTerm` is told of each new term whose priority is still open, until the next call. */
  watch(onTerm: OnTerm | undefined): void {
    this.#onTerm = onTerm;
  }

  add(priority: number, term: CostTerm): void {
    this.#terms.get(priority)?.push(term);
    const ceiling = this.#ceilings.get(priority);
    if (ceiling !== undefined) this.#cap(term, ceiling);
    if (ceiling !== 0) this.#onTerm?.(priority, term);
  }

  /** No term at this priority, present or future, may cost more than `ceiling`. */
  capTerms(priority: number, ceiling: number): void {
    if ((this.#ceilings.get(priority) ?? Infinity) <= ceiling) return;
    this.#ceilings.set(priority, ceiling);
    for (const term of [...this.termsAt(priority)]) this.#cap(term, ceiling);
  }

  /** The optimum is fully accounted for by the present terms, so any later one must cost nothing. */
  forbidNewCosts(priority: number): void {
    this.#ceilings.set(priority, 0);
  }

  allowsNewCosts(priority: number): boolean {
    return this.#ceilings.get(priority) !== 0;
  }

  #cap(term: CostTerm, ceiling: number): void {
    const { steps } = term;
    if (steps[steps.length - 1] <= ceiling) return;
    this.solver.addClause([not(term.atLeast(steps.findIndex((step) => step > ceiling)))]);
  }
}
