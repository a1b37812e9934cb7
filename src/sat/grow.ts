type NumberArray = Int8Array | Int32Array | Float64Array;

/** A longer copy of a typed array. */
export function grown<Items extends NumberArray>(items: Items, length: number): Items {
  const longer = new (items.constructor as new (length: number) => Items)(length);
  longer.set(items);
  return longer;
}

export const INITIAL_VARIABLES = 1 << 12;
