import { FALSE, not, TRUE, type Literal } from "./literal.ts";
import type { Solver } from "./solver.ts";

/** A totalizer: a tree that counts true literals, built only as far as the count is asked about. */
export class Counter {
  readonly size: number;
  readonly #halves: readonly [Counter, Counter] | undefined;
  readonly #atLeast: Literal[] = [TRUE];

  constructor(
    private readonly solver: Solver,
    inputs: readonly Literal[],
  ) {
    this.size = inputs.length;
    const middle = inputs.length >> 1;
    if (middle === 0) this.#atLeast.push(...inputs);
    else
      this.#halves = [
        new Counter(solver, inputs.slice(0, middle)),
        new Counter(solver, inputs.slice(middle)),
      ];
  }

  /** A literal that is true whenever `count` or more of the inputs are. */
  atLeast(count: number): Literal {
    if (count > this.size) return FALSE;
    while (this.#halves && this.#atLeast.length <= count) {
      const [left, right] = this.#halves;
      const total = this.#atLeast.length;
      const output = this.solver.newVariable();
      for (
        let fromLeft = Math.max(0, total - right.size);
        fromLeft <= Math.min(total, left.size);
        fromLeft++
      ) {
        this.solver.addClause([
          not(left.atLeast(fromLeft)),
          not(right.atLeast(total - fromLeft)),
          output,
        ]);
      }
      this.#atLeast.push(output);
    }
    return this.#atLeast[count];
  }
}
