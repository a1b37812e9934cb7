import { grown, INITIAL_VARIABLES } from "./grow.ts";
import { FALSE, not, TRUE, type Literal } from "./literal.ts";
import { PairTable } from "./pair-table.ts";
import type { Solver } from "./solver.ts";

/** Names conjunctions and disjunctions with literals, leaving out whatever is already certain. */
export class Logic {
  /** By variable: where in `#inputs` a gate has its number of inputs, which they follow. */
  #starts = new Int32Array(INITIAL_VARIABLES);
  #inputs = new Int32Array(2 * INITIAL_VARIABLES);
  #used = 1;
  /** The inputs of the gate that is being made. */
  readonly #open = [TRUE, TRUE];
  readonly #pairs = new PairTable();

  constructor(private readonly solver: Solver) {}

  /** Of how many literals this one, or its negation, is the conjunction. 0 unless it is a gate. */
  inputCount(literal: Literal): number {
    return literal >> 1 < this.#starts.length ? this.#inputs[this.#starts[literal >> 1]] : 0;
  }

  inputAt(gate: Literal, index: number): Literal {
    return this.#inputs[this.#starts[gate >> 1] + 1 + index];
  }

  and(first: Literal, second: Literal): Literal {
    if (first === TRUE || second === TRUE) return first === TRUE ? second : first;
    const one = this.solver.fixedValueOf(first);
    const other = this.solver.fixedValueOf(second);
    if (first === not(second) || one < 0 || other < 0) return FALSE;
    if (first === second || other > 0) return one > 0 ? TRUE : first;
    if (one > 0) return second;
    const known = this.#pairs.get(first, second);
    if (known !== TRUE) return known;
    this.#open[0] = first;
    this.#open[1] = second;
    return this.#pairs.set(first, second, this.#gate(2));
  }

  or(first: Literal, second: Literal): Literal {
    return not(this.and(not(first), not(second)));
  }

  all(literals: readonly Literal[]): Literal {
    return this.#conjunction(literals, 0);
  }

  any(literals: readonly Literal[]): Literal {
    return not(this.#conjunction(literals, 1));
  }

  /** With a `sign` of 1, of the literals' negations. */
  #conjunction(literals: readonly Literal[], sign: number): Literal {
    const open = this.#open;
    let count = 0;
    for (let index = 0; index < literals.length; index++) {
      const literal = literals[index] ^ sign;
      const value = this.solver.fixedValueOf(literal);
      if (value < 0) return FALSE;
      if (value === 0) open[count++] = literal;
    }
    if (count < 2) return count === 0 ? TRUE : open[0];
    return count === 2 ? this.and(open[0], open[1]) : this.#gate(count);
  }

  /** gate ↔ first ∧ second ∧ …, for the first `count` of `#open`. */
  #gate(count: number): Literal {
    const { solver } = this;
    const open = this.#open;
    const gate = solver.newVariable();
    if (gate >> 1 >= this.#starts.length) this.#starts = grown(this.#starts, gate);
    if (this.#used + count >= this.#inputs.length)
      this.#inputs = grown(this.#inputs, 2 * (this.#used + count));
    this.#starts[gate >> 1] = this.#used;
    this.#inputs[this.#used++] = count;
    let previous = gate;
    for (let index = 0; index < count; index++) {
      const input = (this.#inputs[this.#used++] = open[index]);
      solver.addImplication(gate, input);
      open[index] = previous;
      previous = not(input);
    }
    open[count] = previous;
    solver.addClause(open, count + 1);
    return gate;
  }
}
