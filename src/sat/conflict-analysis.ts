import type { Activity } from "./activity.ts";
import { HEADER, type ClauseStore } from "./clause-store.ts";
import { grown, INITIAL_VARIABLES } from "./grow.ts";
import { NONE, type Literal } from "./literal.ts";
import { DECIDED, type Trail } from "./trail.ts";

const IN_CLAUSE = 1;
const IMPLIED = 2;
const NEEDED = 3;
const MINIMISING_DEPTH = 30;

/** Walks the implication graph backwards, to learn from a conflict or to blame assumptions. */
export class ConflictAnalysis {
  #marks = new Int8Array(INITIAL_VARIABLES);
  readonly #marked: number[] = [];

  constructor(
    private readonly trail: Trail,
    private readonly store: ClauseStore,
    private readonly activity: Activity,
  ) {}

  grow(variables: number): void {
    this.#marks = grown(this.#marks, variables);
  }

  /** The first-UIP clause, with the literal that it asserts first. */
  learn(conflict: number): Literal[] {
    const { levels, reasons, literals, level } = this.trail;
    const { arena } = this.store;
    const learned = [NONE];
    let open = 0;
    let position = this.trail.size;
    for (let reason = conflict; ;) {
      const size = reason < 0 ? 1 : arena[reason];
      for (let index = 0; index < size; index++) {
        const literal = reason < 0 ? ~reason : arena[reason + HEADER + index];
        const variable = literal >> 1;
        if (this.#marks[variable] !== 0 || levels[variable] === 0) continue;
        this.#mark(variable, IN_CLAUSE);
        this.activity.bump(variable);
        if (levels[variable] === level) open++;
        else learned.push(literal);
      }
      do position--;
      while (this.#marks[literals[position] >> 1] === 0);
      if (--open === 0) break;
      reason = reasons[literals[position] >> 1];
    }
    learned[0] = literals[position] ^ 1;
    const minimised = learned.filter(
      (literal, index) => index === 0 || !this.#follows(literal >> 1, 0),
    );
    this.#clearMarks();
    this.activity.decay();
    return minimised;
  }

  /** The decisions that made `assumption` false, and `assumption` itself. */
  blame(assumption: Literal): Literal[] {
    const { levels, reasons, values } = this.trail;
    const { arena } = this.store;
    const core = [assumption];
    if (levels[assumption >> 1] > 0) this.#mark(assumption >> 1, IN_CLAUSE);
    for (let next = 0; next < this.#marked.length; next++) {
      const variable = this.#marked[next];
      const reason = reasons[variable];
      if (reason === DECIDED) core.push(values[2 * variable] > 0 ? 2 * variable : 2 * variable + 1);
      const size = reason === DECIDED ? 0 : reason < 0 ? 1 : arena[reason];
      for (let index = 0; index < size; index++) {
        const cause = (reason < 0 ? ~reason : arena[reason + HEADER + index]) >> 1;
        if (this.#marks[cause] === 0 && levels[cause] > 0) this.#mark(cause, IN_CLAUSE);
      }
    }
    this.#clearMarks();
    return core;
  }

  /** Whether the rest of the learned clause already implies the variable's value. */
  #follows(variable: number, depth: number): boolean {
    const { levels, reasons } = this.trail;
    const { arena } = this.store;
    const reason = reasons[variable];
    if (reason === DECIDED || depth > MINIMISING_DEPTH) return false;
    const size = reason < 0 ? 1 : arena[reason];
    for (let index = 0; index < size; index++) {
      const cause = (reason < 0 ? ~reason : arena[reason + HEADER + index]) >> 1;
      if (cause === variable || levels[cause] === 0) continue;
      if (this.#marks[cause] === 0)
        this.#mark(cause, this.#follows(cause, depth + 1) ? IMPLIED : NEEDED);
      if (this.#marks[cause] === NEEDED) return false;
    }
    return true;
  }

  #mark(variable: number, mark: number): void {
    this.#marks[variable] = mark;
    this.#marked.push(variable);
  }

  #clearMarks(): void {
    for (const variable of this.#marked) this.#marks[variable] = 0;
    this.#marked.length = 0;
  }
}
