import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { parseYaml } from "./parse.ts";
import type { YamlNode } from "./tree.ts";

/** Raise it whenever the same text would parse to another tree. */
const FORMAT = 2;
const MAXIMUM_ENTRIES = 1000;

interface CacheEntry {
  readonly format: number;
  readonly text: string;
  readonly root: YamlNode;
}

/** FNV-1a. A collision only costs a parse, and node:crypto takes longer to load than that saves. */
function entryName(file: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < file.length; at++) hash = Math.imul(hash ^ file.charCodeAt(at), 0x01000193);
  return `${(hash >>> 0).toString(36)}.json`;
}

function store(directory: string, name: string, entry: CacheEntry): void {
  try {
    mkdirSync(directory, { recursive: true });
    const names = readdirSync(directory);
    if (names.length > MAXIMUM_ENTRIES) {
      const aged = names
        .map((x) => join(directory, x))
        .map((x) => [x, statSync(x).mtimeMs] as const);
      aged.sort((a, b) => b[1] - a[1]);
      for (const [path] of aged.slice(MAXIMUM_ENTRIES / 2)) rmSync(path, { force: true });
    }
    // Private, as config may hold credentials.
    writeFileAtomic(join(directory, name), JSON.stringify(entry), { durable: false, mode: 0o600 });
  } catch {
    // A cache that cannot be written only costs time.
  }
}

/** Parses `text` unless the cache has that very text, so no edit is missed, whatever its date. */
export function parseYamlCached(text: string, file: string, directory: string): YamlNode {
  const name = entryName(file);
  try {
    const entry = JSON.parse(readFileSync(join(directory, name), "utf8")) as CacheEntry;
    if (entry.format === FORMAT && entry.text === text) return entry.root;
  } catch {
    // Absent or damaged: parse afresh.
  }
  const root = parseYaml(text, file);
  store(directory, name, { format: FORMAT, text, root });
  return root;
}
