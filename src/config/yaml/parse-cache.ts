import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { cacheNameFor, readJsonCache, writeJsonCache } from "../../system/cache-file.ts";
import { parserFingerprint } from "./fingerprint.build-time.ts";
import { parseYaml } from "./parse.ts";
import type { YamlNode } from "./tree.ts";

const MAXIMUM_ENTRIES = 1000;

function removeOldEntries(directory: string): void {
  try {
    const names = readdirSync(directory);
    if (names.length <= MAXIMUM_ENTRIES) return;
    const aged = names.map((x) => join(directory, x)).map((x) => [x, statSync(x).mtimeMs] as const);
    aged.sort((a, b) => b[1] - a[1]);
    for (const [path] of aged.slice(MAXIMUM_ENTRIES / 2)) rmSync(path, { force: true });
  } catch {
    // There is no such folder yet, or another process is doing the same.
  }
}

/** Parses `text` unless the cache has that very text, so no edit is missed, whatever its date. */
export function parseYamlCached(text: string, file: string, directory: string): YamlNode {
  const path = join(directory, `${cacheNameFor(file)}.json`);
  const key = `${parserFingerprint} ${file}\n${text}`;
  const known = readJsonCache<YamlNode>(path, key);
  if (known) return known;
  const root = parseYaml(text, file);
  removeOldEntries(directory);
  // Private, as config may hold credentials.
  writeJsonCache(path, key, root, 0o600);
  return root;
}
