import { TRUE, type Literal } from "./literal.ts";

const ENTRY = 3;

/** From an unordered pair of literals to a literal. A `Map` would allocate a number for each key. */
export class PairTable {
  #entries = new Int32Array(ENTRY * 2048);
  #count = 0;

  /** TRUE for a pair that is not there. */
  get(first: Literal, second: Literal): Literal {
    return this.#entries[this.#placeOf(first, second) + 2];
  }

  /** Returns `value`, which is not TRUE. */
  set(first: Literal, second: Literal, value: Literal): Literal {
    if (2 * ENTRY * ++this.#count > this.#entries.length) this.#grow();
    this.#put(first, second, value);
    return value;
  }

  #put(first: Literal, second: Literal, value: Literal): void {
    const place = this.#placeOf(first, second);
    this.#entries[place] = Math.min(first, second);
    this.#entries[place + 1] = Math.max(first, second);
    this.#entries[place + 2] = value;
  }

  #placeOf(first: Literal, second: Literal): number {
    const entries = this.#entries;
    const low = Math.min(first, second);
    const high = Math.max(first, second);
    const mask = entries.length / ENTRY - 1;
    for (let slot = (low * 31 + high * 17) & mask; ; slot = (slot + 1) & mask) {
      const place = ENTRY * slot;
      if (entries[place + 2] === TRUE || (entries[place] === low && entries[place + 1] === high))
        return place;
    }
  }

  #grow(): void {
    const old = this.#entries;
    this.#entries = new Int32Array(4 * old.length);
    for (let place = 0; place < old.length; place += ENTRY)
      if (old[place + 2] !== TRUE) this.#put(old[place], old[place + 1], old[place + 2]);
  }
}
