import { join } from "node:path";
import { cacheNameFor, readJsonCache, writeJsonCache } from "../system/cache-file.ts";

/** Below this many packages, building their nodes is as quick as reading a file. */
const SMALLEST_CACHED = 50;

type CacheJson = [hashes: string[], labels: string[]];

export interface LabelCache {
  readonly directory: string;
  /** Everything besides the node that a label depends on, such as its format. */
  readonly key: string;
  /** Whether a package is still worth remembering. */
  readonly isCurrent: (hash: string) => boolean;
}

/**
 * The text that `describe` gives for each package, remembered by hash so that a long listing builds
 * only the nodes that are new. A hash fixes its node, so no label goes stale.
 */
export function cachedLabels<Item extends { readonly hash: string }>(
  items: readonly Item[],
  describe: (item: Item) => string,
  cache: LabelCache | undefined,
): string[] {
  if (!cache || items.length < SMALLEST_CACHED) return items.map(describe);
  const path = join(cache.directory, "labels", `${cacheNameFor(cache.key)}.json`);
  const [hashes, stored] = readJsonCache<CacheJson>(path, cache.key) ?? [[], []];
  const known = new Map(hashes.map((hash, index) => [hash, stored[index]]));
  const labels = items.map((item) => known.get(item.hash) ?? describe(item));
  if (items.every(({ hash }) => known.has(hash))) return labels;
  items.forEach(({ hash }, index) => known.set(hash, labels[index]));
  for (const hash of known.keys()) if (!cache.isCurrent(hash)) known.delete(hash);
  writeJsonCache(path, cache.key, [[...known.keys()], [...known.values()]] satisfies CacheJson);
  return labels;
}
