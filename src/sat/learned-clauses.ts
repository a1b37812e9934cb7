import { HEADER, type ClauseStore } from "./clause-store.ts";
import type { Literal } from "./literal.ts";
import type { Trail } from "./trail.ts";

const FIRST_LIMIT = 4000;
/** Clauses that span so few levels are always worth keeping. */
const GLUE = 3;

/** Forgets the less useful half of the learned clauses whenever they have grown too many. */
export class LearnedClauses {
  #clauses: { address: number; levels: number }[] = [];
  #limit = FIRST_LIMIT;

  constructor(
    private readonly trail: Trail,
    private readonly store: ClauseStore,
  ) {}

  record(address: number, literals: readonly Literal[]): void {
    const levels = new Set(literals.map((literal) => this.trail.levels[literal >> 1])).size;
    if (levels > GLUE) this.#clauses.push({ address, levels });
    if (this.#clauses.length < this.#limit) return;
    this.#limit += FIRST_LIMIT / 10;
    this.#clauses.sort((a, b) => a.levels - b.levels || b.address - a.address);
    const half = this.#clauses.length / 2;
    this.#clauses = this.#clauses.filter(({ address }, index) => {
      const kept = index < half || this.#isReason(address);
      if (!kept) this.store.remove(address);
      return kept;
    });
  }

  #isReason(address: number): boolean {
    const { values, reasons } = this.trail;
    return [0, 1].some((slot) => {
      const literal = this.store.arena[address + HEADER + slot];
      return values[literal] === 1 && reasons[literal >> 1] === address;
    });
  }
}
