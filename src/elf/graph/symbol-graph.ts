import { missingVersions, provisionOf, type MissingSymbols } from "../bindings.ts";
import type { FoundBy } from "../library-search.ts";
import type { Closure, LoadedObject } from "../loader.ts";
import { architectureName } from "../machines.ts";
import type { NeededSymbol, SymbolType } from "../symbols.ts";

/* Plain data, as `elf tree --json` and `elf graph --json` print it. Files are named by path. */

export interface LibraryNode {
  readonly name: string;
  readonly path: string;
  readonly foundBy: FoundBy | null;
  /** The file with the RPATH or RUNPATH, or the part of ld.so.conf. */
  readonly namedIn: string | null;
  /** The first file to need it. */
  readonly neededBy: string | null;
  readonly linksWith: readonly string[];
}

export interface LibraryTree {
  readonly path: string;
  readonly architecture: string;
  readonly interpreter: string | null;
  readonly soname: string | null;
  readonly linksWith: readonly string[];
  /** In the order of loading. */
  readonly libraries: readonly LibraryNode[];
  readonly missingLibraries: readonly {
    readonly name: string;
    readonly neededBy: string;
    readonly searched: readonly string[];
    readonly rejected: readonly string[];
  }[];
}

export interface SymbolNode {
  readonly name: string;
  readonly version: string | null;
  readonly type: SymbolType;
  readonly weak: boolean;
  readonly neededBy: string;
  readonly provider: string | null;
}

export interface SymbolGraph extends LibraryTree {
  readonly symbols: readonly SymbolNode[];
  /** These two cover the libraries as well, as `ldd -r` does. */
  readonly missingSymbols: readonly SymbolNode[];
  readonly missingVersions: readonly { version: string; library: string; neededBy: string }[];
}

const linksOf = ({ libraries }: LoadedObject): string[] => [
  ...new Set([...libraries.values()].map(({ path }) => path)),
];

export function libraryTree({
  objects: [root, ...libraries],
  missingLibraries,
}: Closure): LibraryTree {
  const { binary } = root.file;
  return {
    path: root.path,
    architecture: architectureName(binary),
    interpreter: binary.interpreter ?? null,
    soname: binary.soname ?? null,
    linksWith: linksOf(root),
    libraries: libraries.map((library) => ({
      name: library.name,
      path: library.path,
      foundBy: library.foundBy ?? null,
      namedIn: library.namedIn ?? null,
      neededBy: library.parent?.path ?? null,
      linksWith: linksOf(library),
    })),
    missingLibraries: missingLibraries.map((one) => ({ ...one, neededBy: one.neededBy.path })),
  };
}

/** With `isRecursive`, the symbols that the libraries need are mapped too. */
export function symbolGraph(
  closure: Closure,
  missing: MissingSymbols,
  isRecursive: boolean,
): SymbolGraph {
  const nodeOf = (symbol: NeededSymbol, neededBy: LoadedObject): SymbolNode => {
    const provision = provisionOf(closure, symbol);
    return {
      name: symbol.name,
      version: symbol.version ?? null,
      type: provision?.definition.type ?? symbol.type,
      weak: symbol.weak,
      neededBy: neededBy.path,
      provider: provision?.provider.path ?? null,
    };
  };
  return {
    ...libraryTree(closure),
    symbols: closure.objects
      .slice(0, isRecursive ? undefined : 1)
      .flatMap((object) => object.file.symbols.needs.map((symbol) => nodeOf(symbol, object))),
    missingSymbols: missing.in(closure).map(({ symbol, neededBy }) => nodeOf(symbol, neededBy)),
    missingVersions: missingVersions(closure).map(({ version, provider, neededBy }) => ({
      version,
      library: provider.path,
      neededBy: neededBy.path,
    })),
  };
}

export const labelOfSymbol = ({ name, version }: SymbolNode): string =>
  version === null ? name : `${name}@${version}`;
