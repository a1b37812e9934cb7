import { splitList } from "./apply.ts";

type Value = string | undefined;

/** Numbers repeated entries, from the end, so that each can be followed through the edits. */
function distinct(value: Value, separator: string): string[] {
  const seen = new Map<string, number>();
  const numbered = splitList(value, separator)
    .reverse()
    .map((entry) => {
      const count = seen.get(entry) ?? 0;
      seen.set(entry, count + 1);
      return `${count} ${entry}`;
    });
  return numbered.reverse();
}

/** Adds to `entries` those of `source` that `isNew` picks, each beside its neighbour there. */
function insertFrom(
  entries: string[],
  source: string[],
  isNew: (entry: string) => boolean,
): string[] {
  const result = [...entries];
  const lastOld = source.findLastIndex((entry) => !isNew(entry));
  let position = 0;
  source.forEach((entry, index) => {
    const found = result.indexOf(entry);
    if (found !== -1) position = found + 1;
    else if (!isNew(entry)) return;
    else if (lastOld !== -1 && index > lastOld) result.push(entry);
    else result.splice(position++, 0, entry);
  });
  return result;
}

/**
 * Combines two changes to a variable that was `original`: the user made it `edited`, and an undo
 * makes it `undone`. A list, which has a `separator`, gets both; otherwise the user's value stays.
 */
export function mergeValue(original: Value, edited: Value, undone: Value, separator: Value): Value {
  if (edited === original) return undone;
  if (undone === original || edited === undefined || separator === undefined) return edited;
  const [before, ofUser, ofUndo] = [original, edited, undone].map((v) => distinct(v, separator));
  const known = new Set(before);
  const isNew = (entry: string): boolean => !known.has(entry);
  const survivors = before.filter((entry) => ofUser.includes(entry));
  if (survivors.length === 0) return edited;
  const reordered = ofUser.filter((entry) => !isNew(entry)).some((e, i) => e !== survivors[i]);
  const [leading, other] = reordered ? [ofUser, ofUndo] : [ofUndo, ofUser];
  const kept = leading.filter((entry) => isNew(entry) || other.includes(entry));
  const merged = insertFrom(kept, other, isNew).map((entry) => entry.slice(entry.indexOf(" ") + 1));
  return merged.length === 0 && undone === undefined ? undefined : merged.join(separator);
}
