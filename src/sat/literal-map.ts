import { grown, INITIAL_VARIABLES } from "./grow.ts";
import type { Literal } from "./literal.ts";

/** A `Map` from literals that hashes nothing. */
export class LiteralMap<Value> {
  #places = new Int32Array(2 * INITIAL_VARIABLES);
  readonly #values: (Value | undefined)[] = [undefined];

  get(literal: Literal): Value | undefined {
    return literal < this.#places.length ? this.#values[this.#places[literal]] : undefined;
  }

  set(literal: Literal, value: Value): void {
    if (literal >= this.#places.length) this.#places = grown(this.#places, 2 * literal);
    this.#places[literal] = this.#values.push(value) - 1;
  }
}
