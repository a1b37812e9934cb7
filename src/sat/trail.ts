import { grown, INITIAL_VARIABLES } from "./grow.ts";
import type { Literal } from "./literal.ts";

/** The reason of a literal that was chosen rather than implied. */
export const DECIDED = 0;

/** The reason of a literal implied by a two-literal clause whose other literal is `other`. */
export function binaryReason(other: Literal): number {
  return ~other;
}

/** The partial assignment, in the order in which it was made. */
export class Trail {
  /** By literal: 1 true, -1 false, 0 open. */
  values = new Int8Array(2 * INITIAL_VARIABLES);
  /** By variable. */
  levels = new Int32Array(INITIAL_VARIABLES);
  /** By variable: `DECIDED`, a clause's address, or a negative `binaryReason`. */
  reasons = new Int32Array(INITIAL_VARIABLES);
  /** By variable: 1 when it was last true. */
  phases = new Int8Array(INITIAL_VARIABLES);
  literals = new Int32Array(INITIAL_VARIABLES);
  size = 0;
  /** How many of `literals` have had their consequences drawn. */
  propagated = 0;
  level = 0;
  /** By level: where the next level starts. */
  levelEnds = new Int32Array(INITIAL_VARIABLES);

  grow(variables: number): void {
    this.values = grown(this.values, 2 * variables);
    this.levels = grown(this.levels, variables);
    this.reasons = grown(this.reasons, variables);
    this.phases = grown(this.phases, variables);
    this.literals = grown(this.literals, variables);
    this.levelEnds = grown(this.levelEnds, variables);
  }

  assign(literal: Literal, reason: number): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.level;
    this.reasons[literal >> 1] = reason;
    this.literals[this.size++] = literal;
  }

  decide(literal: Literal): void {
    this.levelEnds[this.level++] = this.size;
    this.assign(literal, DECIDED);
  }

  undoTo(level: number): void {
    const { values, phases, literals } = this;
    const end = this.levelEnds[level];
    for (let index = this.size - 1; index >= end; index--) {
      const literal = literals[index];
      values[literal] = values[literal ^ 1] = 0;
      phases[literal >> 1] = (literal & 1) ^ 1;
    }
    this.size = end;
    this.propagated = Math.min(this.propagated, end);
    this.level = level;
  }
}
