import { Counter } from "./counter.ts";
import { not, type Literal } from "./literal.ts";
import type { CostTerm } from "./objective.ts";
import type { Solver } from "./solver.ts";

/** The lowest step of a term that the bound has not yet paid for in full. */
interface Soft {
  readonly term: CostTerm;
  step: number;
  unpaid: number;
  /** True when the step is avoided. */
  assumption: Literal;
}

/**
 * A lower bound on one sum, raised by unsatisfiable cores (the OLL method). A model in which all of
 * `assumptions` hold costs exactly `value`. The bound stays valid as the problem grows.
 */
export class LowerBound {
  value = 0;
  assumptions: Literal[] = [];
  #softs: Soft[] = [];
  /** Whether every step so far has weighed 1. */
  #isUniform = true;

  constructor(private readonly solver: Solver) {}

  addTerm(term: CostTerm): void {
    const soft = { term, step: 0, unpaid: term.steps[0], assumption: not(term.atLeast(0)) };
    this.#softs.push(soft);
    this.assumptions.push(soft.assumption);
  }

  /** Pays for the steps that no model avoids, and renews `assumptions`. */
  refresh(): void {
    this.#softs = this.#softs.filter((soft) => this.#payForFixed(soft));
    // Heavy steps first, so that a core of heavy steps is not paid for in many small instalments.
    const softs = this.#isUniform
      ? this.#softs
      : this.#softs.toSorted((a, b) => b.unpaid - a.unpaid);
    this.assumptions = softs.map((soft) => soft.assumption);
  }

  /** Returns whether the term still has a step that may go either way. */
  #payForFixed(soft: Soft): boolean {
    while (soft.step < soft.term.steps.length) {
      const value = this.solver.fixedValueOf(soft.assumption);
      if (value >= 0) {
        this.#isUniform &&= soft.unpaid === 1;
        return value === 0;
      }
      this.value += soft.unpaid;
      this.#pay(soft, soft.unpaid);
    }
    return false;
  }

  /** One of the core's steps is taken: pay for one, and make a term of any beyond the first. */
  raise(core: readonly Literal[]): void {
    const remaining = new Set(core);
    const softs = this.#softs.filter((soft) => remaining.delete(soft.assumption));
    const weight = Math.min(...softs.map((soft) => soft.unpaid));
    const taken = softs.map((soft) => not(soft.assumption));
    this.value += weight;
    for (const soft of softs) this.#pay(soft, weight);
    if (taken.length > 1) {
      const counter = new Counter(this.solver, taken);
      const steps = taken.slice(1).map((_, index) => (index + 1) * weight);
      this.addTerm({ steps, atLeast: (index) => counter.atLeast(index + 2) });
    }
    this.solver.addClause([...taken]);
  }

  #pay(soft: Soft, amount: number): void {
    const { steps } = soft.term;
    soft.unpaid -= amount;
    if (soft.unpaid > 0 || ++soft.step === steps.length) return;
    soft.unpaid = steps[soft.step] - steps[soft.step - 1];
    soft.assumption = not(soft.term.atLeast(soft.step));
  }
}
