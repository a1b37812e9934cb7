import { readFileSync, statSync } from "node:fs";
import { symbolLabel } from "../elf/symbols.ts";
import type { Headers } from "./headers/headers.ts";
import type { Inspector } from "./inspector.ts";
import { doubted } from "./linking/unlinked-uses.ts";
import type { Usage } from "./linking/usage.ts";
import { someOf, unknown, type ComparedLibrary, type Evidence } from "./prediction.ts";
import { compareTypes, type Builds } from "./types/compare-types.ts";
import type { ConsumerKnowledge } from "./types/consumer-knowledge.ts";
import { plainName } from "./types/debug-info.ts";

export interface LibraryFindings {
  readonly library: ComparedLibrary;
  readonly evidence: readonly Evidence[];
  /** The plain names of the records that the debug information of both builds defines. */
  readonly describedTypes: readonly string[];
  readonly hasUntypedData: boolean;
}

function isIdentical(one: string, other: string): boolean {
  return (
    statSync(one).size === statSync(other).size && readFileSync(one).equals(readFileSync(other))
  );
}

/** Why the headers cannot stand in for the debug information that a build lacks. */
function undeclaredSymbols(usage: Usage, { old, next }: Builds, headers: Headers): Evidence[] {
  // A header describes the version of a symbol that new links take.
  const undeclared = [
    ...[...usage.symbols.keys()].filter(
      ({ name, isDefault }) => !isDefault || !headers.declares(name),
    ),
    ...[...usage.callbacks].filter(({ name }) => !headers.declares(name)),
  ];
  if (undeclared.length === 0) return [];
  const details = [[usage.original, old] as const, [usage.replacement, next] as const].flatMap(
    ([file, { hasTypes, problem }]) =>
      hasTypes ? [] : `${file.binary.path}${problem ? `: ${problem}` : ""}`,
  );
  const message = `Only symbols were checked for ${someOf(undeclared.map(symbolLabel))}, which no installed header declares. These lack debug information (cflags=-g):`;
  return [unknown("not-checked", message, details)];
}

/** GCC and Clang describe the same C++ class differently, which abidiff takes for a change. */
function acrossCompilers(reported: readonly Evidence[]): readonly Evidence[] {
  const change = reported.find(({ verdict }) => verdict === "unsafe");
  if (!change) return reported;
  const message = "abidiff reports changes, which may only be due to the two compilers. The first:";
  return [unknown("changed-type", message, [change.message, ...(change.details ?? [])])];
}

/** Compares the types behind the symbols that are used of one library. */
export async function compareLibrary(
  inspector: Inspector,
  usage: Usage,
  knowledge: () => ConsumerKnowledge,
): Promise<LibraryFindings> {
  const [original, replacement] = [usage.original.binary.path, usage.replacement.binary.path];
  const files = { original, replacement, symbols: usage.symbols.size };
  const shallow = (depth: ComparedLibrary["depth"], evidence: Evidence[]): LibraryFindings => ({
    library: { ...files, depth },
    evidence,
    describedTypes: [],
    hasUntypedData: true,
  });
  if (isIdentical(original, replacement)) return shallow("identical", []);
  if (usage.symbols.size + usage.callbacks.size === 0) return shallow("symbols", []);
  const [old, next] = [usage.original, usage.replacement].map((one) => inspector.debugInfoOf(one));
  if (!old.hasTypes || !next.hasTypes) {
    const undeclared = undeclaredSymbols(usage, { old, next }, knowledge().headers);
    return shallow(undeclared.length > 0 ? "symbols" : "headers", undeclared);
  }

  const { evidence, opaqueTypes, hasUntypedData } = compareTypes(usage, { old, next }, knowledge());
  const symbols = [...new Set([...usage.symbols.keys()].map(({ name }) => name))].sort();
  const reported = await inspector.abidiff({ original, replacement, symbols, opaqueTypes });
  const all = [
    ...evidence,
    ...(old.isFromGcc === next.isFromGcc ? reported : acrossCompilers(reported)),
  ];
  return {
    library: { ...files, depth: "types" },
    evidence: usage.isCertain ? all : all.map(doubted),
    describedTypes: [...old.records.keys()].filter((name) => next.records.has(name)).map(plainName),
    hasUntypedData,
  };
}
