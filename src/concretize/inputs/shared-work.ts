import type { ConcreteSpec } from "../../spec/concrete-spec.ts";

/**
 * What one solve works out and the next under the same setting would work out again. Nothing here
 * depends on a request beyond its key, so an answer is the same whichever solves came before.
 */
export class SharedWork {
  /** The nodes of earlier answers, which have been checked, by hash. */
  readonly answered = new Map<string, ConcreteSpec>();
  readonly #tables = new Map<string, Map<unknown, unknown>>();

  #names = 0;

  /** A name that no other call gives. */
  newName(): string {
    return `#${this.#names++}`;
  }

  /** The value for `key` in the table of that name, computed on first use. */
  once<Value>(table: string, key: unknown, compute: () => Value): Value {
    let values = this.#tables.get(table);
    if (values === undefined) this.#tables.set(table, (values = new Map()));
    let value = values.get(key) as Value | undefined;
    if (value === undefined) values.set(key, (value = compute()));
    return value;
  }
}
