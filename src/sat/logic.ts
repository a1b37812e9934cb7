import { FALSE, not, TRUE, type Literal } from "./literal.ts";
import { PairTable } from "./pair-table.ts";
import type { Solver } from "./solver.ts";

/** Names conjunctions and disjunctions with literals, leaving out whatever is already certain. */
export class Logic {
  /** By variable: what a gate is the conjunction of. */
  readonly #inputs: (readonly Literal[] | undefined)[] = [];
  readonly #pairs = new PairTable();

  constructor(private readonly solver: Solver) {}

  /** Undefined unless the literal is a gate or the negation of one. */
  inputsOf(literal: Literal): readonly Literal[] | undefined {
    return literal >> 1 < this.#inputs.length ? this.#inputs[literal >> 1] : undefined;
  }

  and(first: Literal, second: Literal): Literal {
    if (first === TRUE || second === TRUE) return first === TRUE ? second : first;
    const one = this.solver.fixedValueOf(first);
    const other = this.solver.fixedValueOf(second);
    if (first === not(second) || one < 0 || other < 0) return FALSE;
    if (first === second || other > 0) return one > 0 ? TRUE : first;
    if (one > 0) return second;
    const known = this.#pairs.get(first, second);
    return known === TRUE ? this.#pairs.set(first, second, this.#gate([first, second])) : known;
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
    if (literals.length === 0) return TRUE;
    if (literals.length <= 2)
      return this.and(literals[0] ^ sign, literals.length === 1 ? TRUE : literals[1] ^ sign);
    const open: Literal[] = [];
    for (let index = 0; index < literals.length; index++) {
      const value = this.solver.fixedValueOf(literals[index] ^ sign);
      if (value < 0) return FALSE;
      if (value === 0) open.push(literals[index] ^ sign);
    }
    return open.length > 2 ? this.#gate(open) : this.#conjunction(open, 0);
  }

  /** gate ↔ first ∧ second ∧ … */
  #gate(inputs: Literal[]): Literal {
    const gate = this.solver.newVariable();
    const sufficient = [gate];
    for (let index = 0; index < inputs.length; index++) {
      this.solver.addImplication(gate, inputs[index]);
      sufficient.push(not(inputs[index]));
    }
    this.solver.addClause(sufficient);
    while (this.#inputs.length < gate >> 1) this.#inputs.push(undefined);
    this.#inputs.push(inputs);
    return gate;
  }
}
