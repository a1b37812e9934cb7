interface Entry<Value> {
  readonly parts: readonly unknown[];
  readonly value: Value;
}

function areSame(first: readonly unknown[], second: readonly unknown[]): boolean {
  if (first.length !== second.length) return false;
  for (let index = 0; index < first.length; index++)
    if (first[index] !== second[index]) return false;
  return true;
}

/**
 * What one solve works out and the next under the same setting would work out again. Nothing here
 * depends on a request beyond its key, so an answer is the same whichever solves came before.
 */
export class SharedWork {
  readonly #tables = new Map<string, Map<unknown, unknown>>();

  #names = 0;

  /** A name that no other call gives. */
  newName(): string {
    return `#${this.#names++}`;
  }

  table<Value>(name: string): Map<unknown, Value> {
    let values = this.#tables.get(name);
    if (values === undefined) this.#tables.set(name, (values = new Map()));
    return values as Map<unknown, Value>;
  }

  /** Like `once`, for a key of many parts. They are compared, which costs less than joining them. */
  onceForParts<Value>(
    table: string,
    key: unknown,
    parts: readonly unknown[],
    compute: () => Value,
  ): Value {
    const entries = this.once(table, key, (): Entry<Value>[] => []);
    const known = entries.findLast((entry) => areSame(entry.parts, parts));
    if (known) return known.value;
    const value = compute();
    entries.push({ parts, value });
    return value;
  }

  /** The value for `key` in the table of that name, computed on first use. */
  once<Value>(table: string, key: unknown, compute: () => Value): Value {
    const values = this.table<Value>(table);
    let value = values.get(key);
    if (value === undefined) values.set(key, (value = compute()));
    return value;
  }
}
