import type { Literal } from "./literal.ts";
import type { Trail } from "./trail.ts";

const [LITERAL, REASON, IMPLIED_AT, ASSIGNED_AT, ENTRY] = [0, 1, 2, 3, 4];

/**
 * The clauses added during the search whose one open literal follows from levels below that at
 * which it was assigned. No watch fires for a clause that stays unit across a backjump, so the
 * literal would be lost.
 */
export class LateImplications {
  readonly #entries: number[] = [];
  #used = 0;

  constructor(private readonly trail: Trail) {}

  /** By `impliedAt`, all the clause's other literals are false. */
  add(literal: Literal, reason: number, impliedAt: number, assignedAt: number): void {
    const entries = this.#entries;
    entries[this.#used++] = literal;
    entries[this.#used++] = reason;
    entries[this.#used++] = impliedAt;
    entries[this.#used++] = assignedAt;
  }

  /** Assigns again what still follows after a backjump to `level`. */
  restore(level: number): void {
    const { trail } = this;
    const entries = this.#entries;
    const end = this.#used;
    this.#used = 0;
    for (let place = 0; place < end; place += ENTRY) {
      const impliedAt = entries[place + IMPLIED_AT];
      if (impliedAt > level) continue;
      const literal = entries[place + LITERAL];
      const reason = entries[place + REASON];
      const assignedAt = entries[place + ASSIGNED_AT];
      if (assignedAt > level && trail.values[literal] === 0) trail.assign(literal, reason);
      if (impliedAt < level) this.add(literal, reason, impliedAt, Math.min(assignedAt, level));
    }
  }
}
