import { statSync } from "node:fs";
import { join } from "node:path";
import { fromPythonPattern } from "../../config/python-pattern.ts";
import type { DetectedExternal, DetectExternals } from "../../recipe/behaviour.ts";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { Variables } from "../../shell/modification.ts";
import { messageOf, type Warn } from "../../system/errors.ts";
import { readHead } from "../../system/file-head.ts";
import { isExecutable } from "../../system/is-executable.ts";
import { executableFolders, libraryFolders, namesIn } from "./search-paths.ts";

export interface DetectingCatalog extends Pick<RecipeCatalog, "metadata"> {
  readonly detect: DetectExternals;
}

export interface Search {
  readonly variables: Variables;
  /** Prefixes or folders to search in place of PATH and the loader's folders. */
  readonly paths?: readonly string[];
  /** Prefixes to search as well as the usual places. */
  readonly extraPaths?: readonly string[];
  readonly warn?: Warn;
}

/** An ELF file's word size, byte order and machine; "" for other files; nothing if unreadable. */
function machineOf(path: string): string | undefined {
  let header: Buffer;
  try {
    if (!statSync(path).isFile()) return undefined;
    header = readHead(path, 20);
  } catch {
    return undefined;
  }
  if (header.toString("latin1", 0, 4) !== "\x7fELF") return "";
  return header.toString("hex", 4, 6) + header.toString("hex", 18, 20);
}

/** Returns a function that gives the files matching some patterns. Folders are listed once. */
function fileMatcher(
  folders: () => string[],
  accept: (path: string) => boolean,
): (patterns?: readonly string[]) => string[] {
  let listings: [folder: string, names: string[]][] | undefined;
  return (patterns = []) => {
    if (patterns.length === 0) return [];
    const expressions = patterns.map((pattern) => fromPythonPattern(pattern));
    listings ??= folders().map((folder) => [folder, namesIn(folder)]);
    return listings.flatMap(([folder, names]) =>
      names
        .filter((name) => expressions.some((expression) => expression.test(name)))
        .map((name) => join(folder, name))
        .filter(accept),
    );
  };
}

/** Looks on this machine for installations of the named packages. It records nothing. */
export async function findExternals(
  catalog: DetectingCatalog,
  names: readonly string[],
  { variables, paths, extraPaths = [], warn }: Search,
): Promise<readonly DetectedExternal[]> {
  const everywhere = (folders: typeof executableFolders) => (): string[] => [
    ...new Set([...folders(paths, variables), ...folders(extraPaths, variables)]),
  ];
  const hostMachine = machineOf(process.execPath);
  const executables = fileMatcher(everywhere(executableFolders), isExecutable);
  const libraries = fileMatcher(
    everywhere(libraryFolders),
    (path) => machineOf(path) === hostMachine,
  );

  const candidates = new Map<string, readonly string[]>();
  for (const name of names) {
    try {
      const recipe = catalog.metadata(name);
      const files = [...executables(recipe?.executables), ...libraries(recipe?.libraries)];
      if (files.length > 0) candidates.set(name, files);
    } catch (error) {
      // One broken recipe is no reason to find nothing.
      if (!warn) throw error;
      warn(`Cannot search for ${name}: ${messageOf(error)}`);
    }
  }
  return candidates.size === 0 ? [] : catalog.detect(candidates);
}
