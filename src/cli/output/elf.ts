import { basename } from "node:path";
import { printable } from "../../elf/graph/formats.ts";
import {
  labelOfSymbol,
  type LibraryNode,
  type LibraryTree,
  type SymbolGraph,
} from "../../elf/graph/symbol-graph.ts";
import type { Paint } from "../../system/paint.ts";

function whereFound({ foundBy, namedIn, neededBy }: LibraryNode): string {
  if (namedIn === null || namedIn === neededBy) return `[${foundBy}]`;
  return `[${foundBy}${foundBy === "ld.so.conf" ? ":" : " of"} ${basename(namedIn)}]`;
}

function missingLines(missing: LibraryTree["missingLibraries"][number], paint: Paint): string[] {
  const { name, searched, rejected } = missing;
  const notes = [...rejected, ...(searched.length > 0 ? [`searched ${searched.join(", ")}`] : [])];
  return [
    paint("red", `${printable(name)} => not found`),
    ...notes.map((note) => paint("dim", `    ${printable(note)}`)),
  ];
}

/** Each library stands below the first file that needs it, or with `repeats` below all of them. */
export function treeLines(tree: LibraryTree, paint: Paint, repeats: boolean): string[] {
  const byPath = new Map(tree.libraries.map((library) => [library.path, library]));
  function below({ path, linksWith }: LibraryTree | LibraryNode): string[] {
    const found = linksWith.flatMap((one) => {
      const library = byPath.get(one);
      if (!library) return [];
      const line = `${printable(library.name)} => ${printable(library.path)}`;
      if (library.neededBy !== path) return repeats ? paint("dim", line) : [];
      return [`${line} ${paint("cyan", printable(whereFound(library)))}`, ...below(library)];
    });
    const missing = tree.missingLibraries.filter(({ neededBy }) => neededBy === path);
    return [...found, ...missing.flatMap((one) => missingLines(one, paint))].map(
      (line) => `    ${line}`,
    );
  }
  const lines = below(tree);
  return [
    paint("bold", printable(tree.path)),
    ...(lines.length > 0 ? lines : ["    needs no library"]),
  ];
}

/** The symbols by their providers, then what is missing. */
export function graphLines(graph: SymbolGraph, paint: Paint): string[] {
  const section = (title: string, lines: Iterable<string>): string[] => {
    const sorted = [...lines].sort().map((line) => `        ${printable(line)}`);
    return sorted.length > 0 ? [`    ${title}`, ...sorted] : [];
  };
  const byProvider = new Map<string | null, Set<string>>();
  for (const symbol of graph.symbols) {
    if (symbol.provider === null && !symbol.weak) continue;
    const label =
      labelOfSymbol(symbol) + (symbol.weak && symbol.provider !== null ? " (weak)" : "");
    byProvider.set(
      symbol.provider,
      (byProvider.get(symbol.provider) ?? new Set<string>()).add(label),
    );
  }
  const by = (neededBy: string): string =>
    neededBy === graph.path ? "" : `, needed by ${neededBy}`;
  const lines = [
    ...section(paint("cyan", printable(graph.path)), byProvider.get(graph.path) ?? []),
    ...graph.libraries.flatMap((library) =>
      section(
        paint("cyan", printable(`${library.path} ${whereFound(library)}`)),
        byProvider.get(library.path) ?? [],
      ),
    ),
    ...section(paint("dim", "Weak, and provided by none"), byProvider.get(null) ?? []),
    ...section(
      paint("red", "Missing libraries"),
      graph.missingLibraries.map(({ name, neededBy }) => name + by(neededBy)),
    ),
    ...section(
      paint("red", "Missing versions"),
      graph.missingVersions.map(
        ({ version, library, neededBy }) => `${version} of ${library}${by(neededBy)}`,
      ),
    ),
    ...section(
      paint("red", "Missing symbols"),
      graph.missingSymbols.map((symbol) => labelOfSymbol(symbol) + by(symbol.neededBy)),
    ),
  ];
  return [
    paint("bold", printable(graph.path)),
    ...(lines.length > 0 ? lines : ["    needs no symbol"]),
  ];
}
