/* Uses of a library that no DT_NEEDED entry leads to: dlsym, plug-ins that rely on their host, scripts and archives. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { BinaryFile } from "../../elf/binary-files.ts";
import { provisionOf } from "../../elf/bindings.ts";
import type { Closure } from "../../elf/loader.ts";
import { symbolLabel, type ExportedSymbol } from "../../elf/symbols.ts";
import { unknown, unsafe, type Evidence } from "../prediction.ts";
import { compareSymbols } from "./compare-symbols.ts";
import { nameOf, stemOf, type Swap } from "./swap.ts";
import type { Usages } from "./usage.ts";

const LOOKUP = /^(dlv?sym|dlm?open|lt_dl(sym|open\w*)|g_module_(symbol|open\w*))$/;

const FOREIGN_CALLS =
  /ctypes|\bc?ffi\b|CDLL|LoadLibrary|ccall|dlopen|dl_load_file|dyn\.load|Fiddle|\bjna\b/i;

export interface Reach {
  readonly library: BinaryFile;
  readonly symbols: readonly ExportedSymbol[];
  /** Ends the sentence "foo, which ...". */
  readonly how: string;
  readonly isCertain: boolean;
  /** Whether it goes through dlsym, which takes the default version, whichever that is. */
  readonly isLookup?: boolean;
}

export const doubted = (evidence: Evidence): Evidence => ({ ...evidence, verdict: "unknown" });

/** Without what each user has its own copy of: start-up code, C++ templates and inline functions. */
export const interfaceOf = ({ symbols }: BinaryFile): ExportedSymbol[] =>
  symbols.exports.filter(
    ({ name, weak, type }) =>
      type !== "NOTYPE" &&
      !/^(_ZN?K?St|_init$|_fini$)/.test(name) &&
      !(weak && /^_Z(?!T[VIT])/.test(name)),
  );

/** The last word of each string in a file. The linker stores a string inside one that ends with it. */
function wordsIn(path: string): Set<string> {
  const bytes = readFileSync(path);
  const words = new Set<string>();
  const isWordByte = Array.from({ length: 256 }, (_, code) =>
    /[\w.+-]/.test(String.fromCharCode(code)),
  );
  for (let start = 0, at = 0; at < bytes.length; at++) {
    if (isWordByte[bytes[at]]) continue;
    if (bytes[at] === 0 && at > start) words.add(bytes.toString("latin1", start, at));
    start = at + 1;
  }
  return words;
}

/** What the first file of `closure` reaches of `libraries` in other ways than by linking. */
export function unlinkedReaches(closure: Closure, libraries: readonly BinaryFile[]): Reach[] {
  const [{ name: user, file }] = closure.objects;
  const unresolved = file.symbols.needs.filter((symbol) => !provisionOf(closure, symbol));
  const looksUp = file.symbols.needs.some(({ name }) => LOOKUP.test(name));
  const words = looksUp ? wordsIn(file.binary.path) : new Set<string>();
  const stems = new Set([...words].map(stemOf));
  const linked = new Set(file.symbols.needs.map(({ name }) => name));
  return libraries
    .flatMap((library): Reach[] => {
      const needed = unresolved.flatMap(
        ({ name, version }) => library.definitionOf(name, version) ?? [],
      );
      const reaches = [{ library, symbols: needed, how: `${user} needs`, isCertain: true }];
      if (!looksUp) return reaches;
      const offered = interfaceOf(library).filter(({ isDefault }) => isDefault);
      const named = offered.filter(({ name }) => words.has(name) && !linked.has(name));
      const isLoaded = closure.objects.some((one) => one.file === library);
      const isCertain = isLoaded || stems.has(stemOf(nameOf(library)));
      return [
        ...reaches,
        { library, symbols: named, how: `${user} looks up by name`, isCertain, isLookup: true },
        // Names may be put together at run time.
        {
          library,
          symbols: isCertain ? offered : [],
          how: `${user} may look up`,
          isCertain: false,
          isLookup: true,
        },
      ];
    })
    .filter(({ symbols }) => symbols.length > 0);
}

/** An archive's needs are met only when something links with it. */
export function archiveReaches(path: string, libraries: readonly BinaryFile[]): Reach[] {
  const words = wordsIn(path);
  return libraries.flatMap((library) => {
    const symbols = interfaceOf(library).filter(
      ({ name, isDefault }) => isDefault && words.has(name),
    );
    return symbols.length > 0
      ? { library, symbols, how: `${basename(path)} needs`, isCertain: false }
      : [];
  });
}

/** A script that names a library and a way to call into one, such as ctypes, may use all of it. */
export function scriptReaches(path: string, libraries: readonly BinaryFile[]): Reach[] {
  const text = readFileSync(path, "latin1");
  if (!FOREIGN_CALLS.test(text)) return [];
  const words = new Set(text.match(/[\w+-]+/g));
  return libraries.flatMap((library) => {
    const stem = stemOf(nameOf(library));
    const symbols = interfaceOf(library).filter(({ isDefault }) => isDefault);
    const isNamed = [stem, stem.slice(3), ...symbols.map(({ name }) => name)].some((one) =>
      words.has(one),
    );
    const how = `${basename(path)} may look up`;
    return isNamed ? { library, symbols, how, isCertain: false, isLookup: true } : [];
  });
}

/** What the replacement cannot find for itself, and the original could. */
function ownProblems(swap: Swap, library: BinaryFile, counterpart: BinaryFile): Evidence[] {
  const missingIn = (closure: Closure): string[] =>
    closure.missingLibraries.length > 0
      ? closure.missingLibraries.map(({ name }) => name)
      : swap.missingSymbols.in(closure).map(({ symbol }) => symbolLabel(symbol));
  const known = new Set(missingIn(swap.before.load(library.binary.path)));
  const after = swap.after.load(counterpart.binary.path);
  // The program that loads it may provide a symbol, but not a library.
  const [found, kind] =
    after.missingLibraries.length > 0
      ? ([unsafe, "missing-library"] as const)
      : ([unknown, "missing-symbol"] as const);
  return missingIn(after)
    .filter((name) => !known.has(name))
    .map((name) => found(kind, `${name}, which ${nameOf(counterpart)} needs, is missing.`));
}

/** Seeks each symbol in the replacement, and adds those that it has to `usages`. */
export function compareReach(swap: Swap, reach: Reach, usages: Usages): Evidence[] {
  const { library, symbols, how, isCertain } = reach;
  const counterpart = swap.counterpartOf(library);
  const evidence = swap.namingProblem(library, counterpart);
  if (counterpart && evidence.length === 0) {
    evidence.push(...ownProblems(swap, library, counterpart));
    const { objects } = swap.after.load(counterpart.binary.path);
    for (const old of symbols) {
      const provider = objects.find(({ file }) => file.definitionOf(old.name, old.version))?.file;
      const next = provider?.definitionOf(old.name, old.version);
      if (!provider || !next) {
        evidence.push(unsafe("missing-symbol", `${symbolLabel(old)}, which ${how}, is missing.`));
        continue;
      }
      usages.of(library, provider, isCertain).symbols.set(old, next);
      evidence.push(...compareSymbols(old, next));
      if (reach.isLookup && !next.isDefault)
        evidence.push(unknown("changed-symbol", `${old.name}, which ${how}, has a new version.`));
    }
  }
  return isCertain ? evidence : evidence.map(doubted);
}
