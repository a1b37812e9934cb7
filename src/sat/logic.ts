import { FALSE, not, TRUE, type Literal } from "./literal.ts";
import type { Solver } from "./solver.ts";

/** Small enough that a pair of literals makes an exact number. */
const LITERAL_LIMIT = 2 ** 26;

/** Names conjunctions and disjunctions with literals, leaving out whatever is already certain. */
export class Logic {
  /** By the positive literal of each gate: what it is the conjunction of. */
  readonly inputs = new Map<Literal, readonly Literal[]>();
  readonly #pairs = new Map<number, Literal>();

  constructor(private readonly solver: Solver) {}

  and(first: Literal, second: Literal): Literal {
    if (first === TRUE || second === TRUE) return first === TRUE ? second : first;
    const { solver } = this;
    if (first === not(second) || solver.isFixed(not(first)) || solver.isFixed(not(second)))
      return FALSE;
    if (first === second || solver.isFixed(second)) return solver.isFixed(first) ? TRUE : first;
    if (solver.isFixed(first)) return second;
    const key = Math.min(first, second) * LITERAL_LIMIT + Math.max(first, second);
    let gate = this.#pairs.get(key);
    if (gate === undefined) this.#pairs.set(key, (gate = this.#gate([first, second])));
    return gate;
  }

  or(first: Literal, second: Literal): Literal {
    return not(this.and(not(first), not(second)));
  }

  all(literals: readonly Literal[]): Literal {
    if (literals.length <= 2) return this.and(literals[0] ?? TRUE, literals[1] ?? TRUE);
    const open: Literal[] = [];
    for (let index = 0; index < literals.length; index++) {
      const literal = literals[index];
      if (this.solver.isFixed(not(literal))) return FALSE;
      if (!this.solver.isFixed(literal)) open.push(literal);
    }
    return open.length > 2 ? this.#gate(open) : this.and(open[0] ?? TRUE, open[1] ?? TRUE);
  }

  any(literals: readonly Literal[]): Literal {
    return literals.length === 1 ? literals[0] : not(this.all(literals.map(not)));
  }

  /** gate ↔ first ∧ second ∧ … */
  #gate(inputs: Literal[]): Literal {
    const gate = this.solver.newVariable();
    const sufficient = [gate];
    for (let index = 0; index < inputs.length; index++) {
      this.solver.addClause([not(gate), inputs[index]]);
      sufficient.push(not(inputs[index]));
    }
    this.solver.addClause(sufficient);
    this.inputs.set(gate, inputs);
    return gate;
  }
}
