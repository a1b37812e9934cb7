/* The one way to name, read and write a cache file. docs/caches.md lists them all. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { writeFileAtomic, type Contents } from "./atomic-file.ts";

/**
 * A file name that stands for a text. Two may rarely share one, so each cache records its key. It
 * is FNV-1a, since node:crypto takes longer to load than most of these caches save.
 */
export function cacheNameFor(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return (hash >>> 0).toString(36);
}

/** The same for a path, with its last part for those who look into the folder. */
export const cacheNameForPath = (path: string): string =>
  `${basename(path).slice(0, 200)}-${cacheNameFor(path)}`;

/** A cache that cannot be written only costs time. Says whether it was written. */
export function writeCache(path: string, contents: Contents, mode?: number): boolean {
  try {
    writeFileAtomic(path, contents, { durable: false, mode });
    return true;
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    return false;
  }
}

/** What `writeJsonCache` stored under the same key. */
export function readJsonCache<Value>(path: string, key: string): Value | undefined {
  try {
    const stored = JSON.parse(readFileSync(path, "utf8")) as { key: string; value: Value };
    return stored.key === key ? stored.value : undefined;
  } catch {
    return undefined;
  }
}

export function writeJsonCache(path: string, key: string, value: unknown, mode?: number): void {
  writeCache(path, JSON.stringify({ key, value }), mode);
}
