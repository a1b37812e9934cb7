import { readFileSync, statSync } from "node:fs";

import type { Inspector } from "./inspector.ts";
import { nameOf } from "./linking/swap.ts";
import { doubted } from "./linking/unlinked-uses.ts";
import type { Usage } from "./linking/usage.ts";
import { unknown, type ComparedLibrary, type Evidence } from "./prediction.ts";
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

function withoutTypes(usage: Usage, { old, next }: Builds): Evidence[] {
  const lacking = [[usage.original, old] as const, [usage.replacement, next] as const].filter(
    ([, info]) => !info.hasTypes,
  );
  if (lacking.length === 0) return [];

  const details = lacking.map(
    ([file, { problem }]) => `${file.binary.path}${problem ? `: ${problem}` : ""}`,
  );
  const message = `Only symbols were checked for ${nameOf(usage.original)}. Comparing types needs debug information (cflags=-g), which these lack:`;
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
  const shallow = (depth: "identical" | "symbols", evidence: Evidence[]): LibraryFindings => ({
    library: { ...files, depth },
    evidence,
    describedTypes: [],
    hasUntypedData: true,
  });
  if (isIdentical(original, replacement)) return shallow("identical", []);
  if (usage.symbols.size + usage.callbacks.size === 0) return shallow("symbols", []);
  const [old, next] = [usage.original, usage.replacement].map((one) => inspector.debugInfoOf(one));
  const lacking = withoutTypes(usage, { old, next });
  if (lacking.length > 0) return shallow("symbols", lacking);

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
