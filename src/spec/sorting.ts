/** Orders by character code, whatever the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function sortedUnique<Item extends string | boolean>(
  items: readonly Item[],
): readonly Item[] {
  return items.length < 2 ? items : [...new Set(items)].sort();
}
