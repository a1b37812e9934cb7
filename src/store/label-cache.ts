import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomic } from "../system/atomic-file.ts";

/** Below this many packages, building their nodes is as quick as reading a file. */
const SMALLEST_CACHED = 50;

type CacheJson = [key: string, hashes: string[], labels: string[]];

function fileFor(directory: string, key: string): string {
  let digest = 0;
  for (const character of key) digest = (Math.imul(digest, 31) + character.charCodeAt(0)) >>> 0;
  return join(directory, "labels", `${digest.toString(36)}.json`);
}

function read(path: string, key: string): Map<string, string> {
  const known = new Map<string, string>();
  try {
    const [writtenFor, hashes, labels] = JSON.parse(readFileSync(path, "utf8")) as CacheJson;
    if (writtenFor === key) hashes.forEach((hash, index) => known.set(hash, labels[index]));
  } catch {
    // Whatever cannot be read is worked out again.
  }
  return known;
}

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
  const path = fileFor(cache.directory, cache.key);
  const known = read(path, cache.key);
  const labels = items.map((item) => known.get(item.hash) ?? describe(item));
  if (items.every(({ hash }) => known.has(hash))) return labels;
  items.forEach(({ hash }, index) => known.set(hash, labels[index]));
  for (const hash of known.keys()) if (!cache.isCurrent(hash)) known.delete(hash);
  try {
    const json: CacheJson = [cache.key, [...known.keys()], [...known.values()]];
    writeFileAtomic(path, JSON.stringify(json), { durable: false });
  } catch {
    // A cache that cannot be written only costs time.
  }
  return labels;
}
