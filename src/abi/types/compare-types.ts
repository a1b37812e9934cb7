/* Decides which types and constants of a library its consumers depend on, and compares those. */
import { symbolLabel } from "../../elf/symbols.ts";
import { nameOf } from "../linking/swap.ts";
import { doubted } from "../linking/unlinked-uses.ts";
import type { Usage } from "../linking/usage.ts";
import { someOf, unknown, unsafe, type Evidence } from "../prediction.ts";
import type { ConsumerKnowledge } from "./consumer-knowledge.ts";
import { plainName, qualifiedName, type DebugInfo } from "./debug-info.ts";
import { TypeComparison } from "./type-comparison.ts";

/** Virtual tables, type information, thunks and guards, which have no entry of their own. */
const MADE_BY_COMPILER = /^_Z(T[VITSChvcHW]|G[VR])/;

export interface Builds {
  readonly old: DebugInfo;
  readonly next: DebugInfo;
}

function compareUsed(usage: Usage, { old, next }: Builds, comparison: TypeComparison): Evidence[] {
  const pairs = [
    ...[...usage.symbols].map(
      ([was, is]) => [was, old.definitionOf(was), next.definitionOf(is)] as const,
    ),
    ...[...usage.callbacks].map(
      (one) => [one, old.declarationOf(one), next.declarationOf(one)] as const,
    ),
  ];
  const undescribed: string[] = [];
  for (const [symbol, was, is] of pairs) {
    // An exception, or an object of a derived class, gets across without any signature.
    if (MADE_BY_COMPILER.test(symbol.name)) comparison.hasUntypedData = true;
    else if (!was || !is) undescribed.push(symbolLabel(symbol));
    else
      comparison.compare(
        was,
        is,
        (symbol.name.startsWith("_Z") && qualifiedName(was)) || symbol.name,
      );
  }
  if (undescribed.length === 0) return [];
  const message = `Only symbols were checked for ${someOf(undescribed)}: the debug information of ${nameOf(usage.original)} leaves ${undescribed.length === 1 ? "it" : "them"} out.`;
  return [unknown("not-checked", message)];
}

/** The records that some exported signature leads to. */
function recordsInSignatures(
  usage: Usage,
  old: DebugInfo,
  knowledge: ConsumerKnowledge,
): Set<string> {
  const walk = new TypeComparison(old, old, knowledge.isOpaque);
  for (const symbol of usage.original.symbols.exports) {
    const entry = old.definitionOf(symbol);
    if (entry) walk.compare(entry, entry, symbol.name);
  }
  return walk.compared;
}

/** Records that no used signature names, but that may cross as `void *`, by a cast or as an exception. */
function compareUnnamed(
  usage: Usage,
  { old, next }: Builds,
  knowledge: ConsumerKnowledge,
  used: TypeComparison,
): Evidence[] {
  const [certain, possible] = [0, 1].map(() => new TypeComparison(old, next, knowledge.isOpaque));
  let inSignatures: Set<string> | undefined;
  for (const [name, record] of old.records) {
    const now = next.records.get(name);
    // The standard library's own types follow its ABI, not that of this package.
    if (!now || used.compared.has(name) || /^(std|__\w+)::/.test(name)) continue;
    if (knowledge.defines(record) || (knowledge.isPublished(record) && knowledge.mentions(name))) {
      certain.compare(record, now, name);
    } else if (!knowledge.isComplete && !knowledge.isOpaque(record)) {
      inSignatures ??= recordsInSignatures(usage, old, knowledge);
      const isLoose = knowledge.isPublished(record) && !inSignatures.has(name);
      if (used.hasUntypedData || isLoose) possible.compare(record, now, name);
    }
  }
  return [...certain.evidence, ...possible.evidence.map(doubted)];
}

/** An enumerator may be passed as a plain integer, so that no signature leads to it. */
function compareEnumerators({ old, next }: Builds, knowledge: ConsumerKnowledge): Evidence[] {
  return [...old.enumerators].flatMap(([name, value]) => {
    const now = next.enumerators.get(name);
    if (now === undefined || now === value) return [];
    const message = `The enumerator ${plainName(name)} changed from ${value} to ${now}.`;
    if (knowledge.hasEnumerator(name, value)) return unsafe("changed-constant", message);
    const isSettled = knowledge.isComplete || knowledge.headers.fileNames.size > 0;
    return isSettled ? [] : unknown("changed-constant", message);
  });
}

/** GCC describes a class with virtual functions only where its virtual table is, which may be nowhere. */
function undescribedClasses(
  { old }: Builds,
  knowledge: ConsumerKnowledge,
  used: TypeComparison,
): Evidence[] {
  const names = [...used.undescribed].filter(
    (name) =>
      !/^(std|__\w+)::/.test(name) &&
      !knowledge.headers.textsOf("type", plainName(name)) &&
      (old.records.has(name) || knowledge.derivesOrCalls(name)),
  );
  const message = `The debug information does not describe ${someOf(names)} in both builds.`;
  return names.length > 0 ? [unknown("not-checked", message)] : [];
}

export interface TypeFindings {
  readonly evidence: readonly Evidence[];
  readonly opaqueTypes: readonly string[];
  readonly hasUntypedData: boolean;
}

export function compareTypes(
  usage: Usage,
  builds: Builds,
  knowledge: ConsumerKnowledge,
): TypeFindings {
  const used = new TypeComparison(builds.old, builds.next, knowledge.isOpaque);
  const undescribed = compareUsed(usage, builds, used);
  return {
    evidence: [
      ...used.evidence,
      ...undescribed,
      ...compareUnnamed(usage, builds, knowledge, used),
      ...compareEnumerators(builds, knowledge),
      ...undescribedClasses(builds, knowledge, used),
    ],
    opaqueTypes: [...used.opaque].filter((name) => !used.compared.has(name)),
    hasUntypedData: used.hasUntypedData,
  };
}
