import { existsSync, readdirSync, type Dirent } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";

const HEADER = /\.(h|hh|hpp|hxx|cuh|inc|mod|tcc|txx|icc)$/;
const SHARED_SUFFIX = process.platform === "darwin" ? "dylib" : "so";

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true }).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    );
  } catch {
    return [];
  }
}

/** The files with a matching name, at most `depth` folders down. Links to folders are not followed. */
export function filesBelow(directory: string, name: RegExp, depth = Infinity): string[] {
  return entriesOf(directory).flatMap((entry) => {
    const path = join(directory, entry.name);
    if (!entry.isDirectory()) return name.test(entry.name) ? [path] : [];
    return depth > 0 && !entry.name.startsWith(".") ? filesBelow(path, name, depth - 1) : [];
  });
}

export interface LibrarySearch {
  /** Only shared libraries, or only static ones. By default shared, and failing that static. */
  readonly shared?: boolean;
}

/** The libraries of these names, such as "libz" or "libfoo*", in a prefix and in the order given. */
export function findLibraries(
  names: string | readonly string[],
  prefix: string,
  { shared }: LibrarySearch = {},
): string[] {
  const suffixes = shared === undefined ? [SHARED_SUFFIX, "a"] : [shared ? SHARED_SUFFIX : "a"];
  const folders = ["lib", "lib64"].map((folder) => join(prefix, folder));
  // The nearest match wins. The search stays shallow because an external's prefix may be /usr.
  const places = [
    ...folders.map((folder) => [folder, 0] as const),
    [prefix, 0] as const,
    ...folders.map((folder) => [folder, 1] as const),
  ];
  for (const suffix of suffixes) {
    for (const [folder, depth] of places) {
      const found = [names]
        .flat()
        .flatMap((name) => filesBelow(folder, picomatch.makeRe(`${name}.${suffix}`), depth));
      if (found.length > 0) return found.filter((path) => existsSync(path));
    }
  }
  return [];
}

/** The headers below a folder: those of these names, such as "zlib.h", or else all. */
export function findHeaders(directory: string, ...names: string[]): string[] {
  const patterns = names.length > 0 ? names.map((name) => picomatch.makeRe(name)) : [HEADER];
  return patterns.flatMap((name) => filesBelow(directory, name));
}
