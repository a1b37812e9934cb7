/* A file for each command: a line of JSON with each chunk's number and length, then V8's data for each. */
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeFileAtomic } from "../system/atomic-file.ts";

export type CodeCache = Map<number, Buffer>;

const WEEK_IN_MILLISECONDS = 7 * 24 * 3600 * 1000;
const { HOME, XDG_CACHE_HOME } = process.env;

/** Per user, never below a shared instance root: V8 runs what it finds there. */
export function codeCachePath(build: string, command: string): string | undefined {
  const home = XDG_CACHE_HOME || (HOME && join(HOME, ".cache"));
  const folder = `${build}-${process.version}-${process.arch}`;
  return home ? join(home, "tspack", "code", folder, `${command}.v8`) : undefined;
}

export function readCodeCache(path: string | undefined): CodeCache {
  if (path === undefined) return new Map();
  try {
    const bytes = readFileSync(path);
    let position = bytes.indexOf("\n") + 1;
    const lengths = JSON.parse(bytes.toString("latin1", 0, position)) as [number, number][];
    return new Map(
      lengths.map(([chunk, length]) => [chunk, bytes.subarray(position, (position += length))]),
    );
  } catch {
    return new Map();
  }
}

function removeOldBuilds(current: string): void {
  for (const name of readdirSync(dirname(current))) {
    const path = join(dirname(current), name);
    if (path !== current && Date.now() - statSync(path).mtimeMs > WEEK_IN_MILLISECONDS) {
      rmSync(path, { recursive: true, force: true });
    }
  }
}

export function writeCodeCache(path: string | undefined, cache: CodeCache): void {
  if (path === undefined) return;
  try {
    // Under sudo HOME may be another user's, who could then neither trust nor remove these files.
    if (HOME && !XDG_CACHE_HOME && statSync(HOME).uid !== process.getuid?.()) return;
    const lengths = JSON.stringify([...cache].map(([chunk, { length }]) => [chunk, length]));
    const bytes = Buffer.concat([Buffer.from(`${lengths}\n`), ...cache.values()]);
    writeFileAtomic(path, bytes, { durable: false, mode: 0o600 });
    removeOldBuilds(dirname(path));
  } catch {
    // A cache that cannot be written only costs time.
  }
}
