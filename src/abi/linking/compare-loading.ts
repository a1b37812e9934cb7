/* Loads a consumer on paper twice, before and after the swap, and compares the outcomes. */
import type { BinaryFile } from "../../elf/binary-files.ts";
import { missingVersions, provisionOf } from "../../elf/bindings.ts";
import type { Closure, LoadedObject } from "../../elf/loader.ts";
import { symbolLabel } from "../../elf/symbols.ts";
import { someOf, unknown, unsafe, type Evidence } from "../prediction.ts";
import { compareSymbols } from "./compare-symbols.ts";
import { nameOf, type Swap } from "./swap.ts";
import { doubted } from "./unlinked-uses.ts";
import type { Usages } from "./usage.ts";

export interface Loading {
  readonly swap: Swap;
  readonly before: Closure;
  readonly after: Closure;
}

/** The libraries of the original, each with what is loaded under its name afterwards. */
function pairsOf({ swap, before, after }: Loading): [BinaryFile, LoadedObject | undefined][] {
  return before.objects
    .filter(({ file }) => swap.isOriginal(file))
    .map(({ name, file }) => [
      file,
      after.objects.find((one) => one.name === name) ??
        after.objects.find((one) => one.name.endsWith(`/${nameOf(file)}`)),
    ]);
}

function libraryProblems(loading: Loading): Evidence[] {
  const { swap, before, after } = loading;
  const wasMissing = new Set(before.missingLibraries.map(({ name }) => name));
  const missing = after.missingLibraries.filter(({ name }) => !wasMissing.has(name));
  const renamed = pairsOf(loading).flatMap(([library, next]) => {
    if (next && swap.isReplacement(next.file)) return swap.namingProblem(library, next.file);
    // One that only the original itself needed may go.
    if (!next && !missing.some(({ name }) => name.endsWith(nameOf(library)))) return [];
    const problems = swap.namingProblem(library);
    if (problems.length > 0 || !next) return problems;
    const message = `${nameOf(library)} would be loaded from ${next.path}, not from the replacement.`;
    return (swap.isOriginal(next.file) ? unknown : unsafe)("other-provider", message);
  });
  if (renamed.length > 0) return renamed;
  return missing.map(({ name, neededBy, rejected }) =>
    unsafe(
      "missing-library",
      `${name}, which ${neededBy.name} needs, would not be found.`,
      rejected,
    ),
  );
}

function missingAfterwards({ swap, before, after }: Loading): Evidence[] {
  const missingIn = (closure: Closure): [string, Evidence][] => {
    const keyOf = ({ file }: LoadedObject, label: string): string =>
      `${swap.isOriginal(file) || swap.isReplacement(file) ? "" : file.binary.path} ${label}`;
    const versions = missingVersions(closure).map(
      ({ version, neededBy, provider }): [string, Evidence] => [
        keyOf(neededBy, version),
        unsafe(
          "missing-version",
          `${provider.name} lacks version ${version}, which ${neededBy.name} needs.`,
        ),
      ],
    );
    const symbols = swap.missingSymbols
      .in(closure)
      .map(({ symbol, neededBy }): [string, Evidence] => {
        const label = symbolLabel(symbol);
        return [
          keyOf(neededBy, label),
          unsafe("missing-symbol", `${label}, which ${neededBy.name} needs, is missing.`),
        ];
      });
    return [...versions, ...symbols];
  };
  const known = new Map(missingIn(before));
  // A library may lean on whoever loads it. A program that lacked a symbol before is not made safe.
  const { isProgram } = after.objects[0].file.binary;
  return missingIn(after).flatMap(([key, evidence]) =>
    !known.has(key) ? evidence : isProgram ? doubted(evidence) : [],
  );
}

/** Notes every symbol that crosses into the original, from whichever file, and where it goes next. */
function followBindings({ swap, before, after }: Loading, usages: Usages): Evidence[] {
  const staying = new Set(after.objects.map(({ file }) => file));
  const users = before.objects.filter(({ file }) => staying.has(file) && !swap.isOriginal(file));
  return users.flatMap((user) =>
    user.file.symbols.needs.flatMap((symbol) => {
      const old = provisionOf(before, symbol);
      if (!old || !swap.isOriginal(old.provider.file)) return [];
      const next = provisionOf(after, symbol);
      const label = symbolLabel(symbol);
      if (!next) {
        const message = `${label}, which ${user.name} refers to weakly, is missing.`;
        return symbol.weak ? unknown("missing-symbol", message) : [];
      }
      if (!swap.isReplacement(next.provider.file)) {
        // Weak definitions are instances of one template, and any of them will do.
        if (old.definition.weak && next.definition.weak) return [];
        return unknown("other-provider", `${label} would come from ${next.provider.path}.`);
      }
      usages.of(old.provider.file, next.provider.file).symbols.set(old.definition, next.definition);
      return compareSymbols(old.definition, next.definition, symbol.isCopied);
    }),
  );
}

/** A new name that another file has too: one of the two would get the other's definition. */
function clashes({ swap, before, after }: Loading, library: LoadedObject): Evidence[] {
  const originals = before.objects.filter(({ file }) => swap.isOriginal(file));
  const added = library.file.symbols.exports.filter(
    ({ name, type }) =>
      type !== "NOTYPE" && !originals.some(({ file }) => file.definitionOf(name, undefined)),
  );
  return after.objects.flatMap((other) => {
    if (swap.isReplacement(other.file)) return [];
    const shared = added.filter(({ name, version, weak }) => {
      const definition = other.file.definitionOf(name, version);
      return definition && !(weak && definition.weak);
    });
    const names = someOf(shared.map(symbolLabel));
    const message = `${library.name} now defines ${names}, as ${other.name} does.`;
    return shared.length > 0 ? unknown("other-provider", message) : [];
  });
}

/** A `catch` or `dynamic_cast` matches by type information, of which both sides have a copy. */
function droppedTypes(
  { swap, before }: Loading,
  original: BinaryFile,
  next: BinaryFile,
): Evidence[] {
  const others = before.objects.filter(({ file }) => !swap.isOriginal(file));
  return original.symbols.exports.flatMap(({ name, version }) => {
    if (!/^_ZTI(?!N?St)/.test(name) || next.definitionOf(name, version)) return [];
    const user = others.find(({ file }) => file.definitionOf(name, version));
    const message = `${nameOf(next)} no longer has the type ${name}, which ${user?.name} may catch or cast to.`;
    return user ? unknown("missing-symbol", message) : [];
  });
}

/** A library is loaded once for each name, so the replacement may not get the one it was built with. */
function displacedDependencies({ swap, after }: Loading, library: LoadedObject): Evidence[] {
  const [alone] = swap.after.load(library.path).objects;
  const wasLoaded = (file: BinaryFile): boolean => after.objects.some((one) => one.file === file);
  return [...alone.libraries].flatMap(([name, own]) => {
    const given = library.libraries.get(name);
    if (!given || wasLoaded(own.file) || own.namedIn !== library.path) return [];
    const message = `${library.name} was built with ${own.path}, but would get ${given.path}.`;
    return unknown("other-provider", message);
  });
}

/** Adds to `usages` what the consumer takes from the original, and the replacement from it. */
export function compareLoading(
  loading: Loading,
  usages: Usages,
  isConsumer: (file: BinaryFile) => boolean,
): Evidence[] {
  const { swap, after } = loading;
  const problems = libraryProblems(loading);
  // Without its library every symbol is missing, which says nothing new.
  if (problems.length > 0) return problems;
  for (const [original, next] of pairsOf(loading)) {
    if (!next) continue;
    const { callbacks } = usages.of(original, next.file);
    for (const symbol of next.file.symbols.needs) {
      const provision = provisionOf(after, symbol);
      if (!provision || !isConsumer(provision.provider.file) || provision.definition.weak) continue;
      // A program holds the loader's copy of a variable such as stderr, which is another library's.
      const { needs } = provision.provider.file.symbols;
      if (!needs.some(({ name, isCopied }) => isCopied && name === symbol.name))
        callbacks.add(symbol);
    }
  }
  const replacements = after.objects.filter(({ file }) => swap.isReplacement(file));
  return [
    ...missingAfterwards(loading),
    ...followBindings(loading, usages),
    ...pairsOf(loading).flatMap(([original, next]) =>
      next ? droppedTypes(loading, original, next.file) : [],
    ),
    ...replacements.flatMap((one) => [
      ...clashes(loading, one),
      ...displacedDependencies(loading, one),
    ]),
  ];
}
