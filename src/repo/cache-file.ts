import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { writeFileAtomic, type Contents } from "../system/atomic-file.ts";

/** A file name that stands for a path. Two paths may rarely share one, so caches record theirs. */
export function cacheNameFor(path: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < path.length; index++) {
    hash = Math.imul(hash ^ path.charCodeAt(index), 0x01000193);
  }
  return `${basename(path)}-${(hash >>> 0).toString(36)}`;
}

/** A cache that cannot be written only costs time. Says whether it was written. */
export function writeCache(path: string, contents: Contents): boolean {
  try {
    writeFileAtomic(path, contents, { durable: false });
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

export function writeJsonCache(path: string, key: string, value: unknown): void {
  writeCache(path, JSON.stringify({ key, value }));
}
