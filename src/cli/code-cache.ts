/* A folder for each command, with a file for each script: two 32-bit lengths, its source and V8's data. */
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeFileAtomic } from "../system/atomic-file.ts";

export interface CachedCode {
  /** In ASCII. */
  readonly source: string;
  readonly data?: Buffer;
}

const HEADER_BYTES = 8;
const WEEK_IN_MILLISECONDS = 7 * 24 * 3600 * 1000;
const { HOME, XDG_CACHE_HOME } = process.env;

/** Under sudo HOME may be another user's, whose code must not be run, and who could not remove ours. */
function isOwn(folder: string): boolean {
  try {
    return statSync(folder).uid === process.getuid?.();
  } catch {
    return false;
  }
}

/** Per user, never below a shared instance root: V8 runs what it finds there. */
export function codeCacheFolder(build: string, command: string): string | undefined {
  const home = XDG_CACHE_HOME || (HOME && isOwn(HOME) && join(HOME, ".cache"));
  const folder = `${build}-${process.version}-${process.arch}`;
  return home ? join(home, "tspack", "code", folder, command) : undefined;
}

export function readCachedCode(folder: string | undefined, name: string): CachedCode | undefined {
  if (folder === undefined) return undefined;
  try {
    const bytes = readFileSync(`${folder}/${name}.v8`);
    const sourceEnd = HEADER_BYTES + bytes.readUInt32LE(0);
    if (sourceEnd + bytes.readUInt32LE(4) !== bytes.length) return undefined;
    const source = bytes.toString("latin1", HEADER_BYTES, sourceEnd);
    return { source, data: bytes.subarray(sourceEnd) };
  } catch {
    return undefined;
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

export function writeCachedCode(
  folder: string | undefined,
  scripts: readonly (Required<CachedCode> & { readonly name: string })[],
): void {
  if (folder === undefined) return;
  try {
    for (const { name, source, data } of scripts) {
      const header = Buffer.alloc(HEADER_BYTES);
      header.writeUInt32LE(source.length, 0);
      header.writeUInt32LE(data.length, 4);
      const bytes = Buffer.concat([header, Buffer.from(source, "latin1"), data]);
      writeFileAtomic(`${folder}/${name}.v8`, bytes, { durable: false, mode: 0o600 });
    }
    removeOldBuilds(dirname(folder));
  } catch {
    // A cache that cannot be written only costs time.
  }
}
