/* Where a loader looks once a file's own search paths have failed. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Binary } from "./binary.ts";
import { machineOf, type Architecture } from "./machines.ts";

const CACHE = { magic: "glibc-ld.so.cache1.1", headerBytes: 48, entryBytes: 24 };

/** The flags in /proc/cpuinfo that each level adds to the one before. */
const X86_LEVELS = {
  "x86-64-v2": ["cx16", "lahf_lm", "popcnt", "sse4_1", "sse4_2", "ssse3"],
  "x86-64-v3": ["avx", "avx2", "bmi1", "bmi2", "f16c", "fma", "abm", "movbe"],
  "x86-64-v4": ["avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"],
};

function contentsOf(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch {
    // The loader, too, goes on without a file that it cannot read.
    return Buffer.alloc(0);
  }
}

/** `include` lines have wildcards only in the file's name, in practice. */
function filesMatching(pattern: string): string[] {
  const source = basename(pattern)
    .replace(/[.+^${}()|[\]\\]/g, "\\$&")
    .replaceAll("*", ".*")
    .replaceAll("?", ".");
  const [directory, matcher] = [dirname(pattern), new RegExp(`^${source}$`)];
  const names = existsSync(directory) ? readdirSync(directory).sort() : [];
  return names.filter((name) => matcher.test(name)).map((name) => join(directory, name));
}

/** The folders that ld.so.conf names, in order, each with the file that names it. */
export function configuredDirectories(configuration: string): Map<string, string> {
  const directories = new Map<string, string>();
  const seen = new Set<string>();
  function read(file: string): void {
    if (seen.has(file)) return;
    seen.add(file);
    for (const text of contentsOf(file).toString().split("\n")) {
      const line = text.replace(/#.*/, "").trim();
      if (/^include\s/.test(line)) {
        for (const pattern of line.split(/\s+/).slice(1))
          filesMatching(resolve(dirname(file), pattern)).forEach(read);
      } else if (line.startsWith("/") && !directories.has(resolve(line))) {
        directories.set(resolve(line), file);
      }
    }
  }
  read(configuration);
  return directories;
}

/** The folders that ld.so.cache has for each library name. Undefined without a usable cache. */
export function cachedDirectories(file: string): Map<string, string[]> | undefined {
  const whole = contentsOf(file);
  // Before glibc 2.32 a table in an older format comes first.
  const start = whole.indexOf(CACHE.magic);
  if (start < 0 || start + CACHE.headerBytes > whole.length) return undefined;
  const bytes = whole.subarray(start);
  const isBigEndian = bytes.readUInt32BE(20) < bytes.readUInt32LE(20);
  const word = (at: number): number =>
    isBigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
  const end = CACHE.headerBytes + word(20) * CACHE.entryBytes;
  if (end > bytes.length) return undefined;
  const text = (at: number): string => bytes.toString("utf8", at, bytes.indexOf(0, at));
  const directories = new Map<string, string[]>();
  for (let at = CACHE.headerBytes; at < end; at += CACHE.entryBytes) {
    const name = text(word(at + 4));
    const directory = dirname(text(word(at + 8))).replace(/\/glibc-hwcaps\/[^/]+$/, "");
    directories.set(name, [...(directories.get(name) ?? []), directory]);
  }
  return directories;
}

/** What `$LIB` stands for, as this system is laid out. */
export function libraryFolder(architecture: Architecture): string {
  const folders = [`lib/${machineOf(architecture)?.multiarch}`, `lib${architecture.bits}`];
  return folders.find((folder) => existsSync(`/usr/${folder}`)) ?? "lib";
}

export const defaultDirectories = (architecture: Architecture): string[] =>
  [...new Set([libraryFolder(architecture), "lib"])].flatMap((one) => [`/${one}`, `/usr/${one}`]);

/** The subfolders of glibc-hwcaps that this processor can use, best first. */
export function supportedLevels(): string[] {
  const line = /^flags\s*:(.*)/m.exec(contentsOf("/proc/cpuinfo").toString())?.[1] ?? "";
  const flags = new Set(line.split(" "));
  const levels: string[] = [];
  for (const [level, added] of Object.entries(X86_LEVELS)) {
    if (!added.every((flag) => flags.has(flag))) break;
    levels.unshift(level);
  }
  return levels;
}

/** The loader of a file that was linked against musl. A library names only the C library. */
export function muslLoaderOf({ interpreter, needed }: Binary): string | undefined {
  if (interpreter) return basename(interpreter).startsWith("ld-musl-") ? interpreter : undefined;
  const isMusl = needed.some((name) => name === "libc.so" || name.startsWith("libc.musl-"));
  return isMusl ? filesMatching("/lib/ld-musl-*.so.1").at(0) : undefined;
}

/** Those that PREFIX/etc/ld-musl-ARCH.path names for PREFIX/lib/ld-musl-ARCH.so.1. */
export function muslDirectories(loader: string): string[] {
  const file = join(loader, "../../etc", basename(loader).replace(".so.1", ".path"));
  if (!existsSync(file)) return ["/lib", "/usr/local/lib", "/usr/lib"];
  return contentsOf(file).toString().split(/[:\n]/).filter(Boolean);
}
