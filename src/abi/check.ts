import { existsSync } from "node:fs";
import type { Variables } from "../shell/modification.ts";
import { isSystemPath } from "../shell/system-paths.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { TspackError } from "../system/errors.ts";
import { areOtherSpecs, compareChoices } from "./compare-choices.ts";
import { compareHooks } from "./compare-hooks.ts";
import { compareLibrary, type LibraryFindings } from "./compare-library.ts";
import { compareDeclarations } from "./headers/compare-declarations.ts";
import { compareHeaders, type Matters } from "./headers/compare-headers.ts";
import { tokensOf } from "./headers/header-tokens.ts";
import type { Headers, PlacedDeclaration } from "./headers/headers.ts";
import { compareNewNames } from "./headers/new-names.ts";
import { compareReleaseNumbers } from "./headers/release-numbers.ts";
import { Inspector } from "./inspector.ts";
import { compareLinking, type Linking } from "./linking/compare-linking.ts";
import { Swap } from "./linking/swap.ts";
import { predictionFrom, unknown, type Evidence, type Prediction } from "./prediction.ts";
import { readMentions, type Mentions } from "./record/mentions.ts";
import { ConsumerKnowledge } from "./types/consumer-knowledge.ts";

const TYPE_FLAG =
  /^-(D|U|include|f(?!PI[CE]|pi[ce]|lto|stack-|(no-)?omit-frame|unroll)|m(?!arch|tune|cpu)|[ir]\d)/;

export interface Replacement {
  /** Every package that depends on the original, however indirectly. With none, all its symbols count. */
  readonly consumerPrefixes: readonly string[];
  readonly originalPrefix: string;
  readonly replacementPrefix: string;
  /** The other prefixes that are replaced at the same time, each with its replacement. */
  readonly otherMoves?: ReadonlyMap<string, string>;
  /** Those of the original and of the replacement. */
  readonly specs?: readonly [ConcreteSpec, ConcreteSpec];
  /** Those that abidiff is found and run with. */
  readonly variables: Variables;
}

function knowledgeOf(
  inspector: Inspector,
  swap: Swap,
  { users, usages }: Linking,
): ConsumerKnowledge {
  const facts = users.map((user) => inspector.factsOf(user));
  const used = new Set(
    usages.flatMap(({ symbols }) => [...symbols.keys()].map(({ name }) => name)),
  );
  // A call that the debug information does not know of comes from an object file built without it.
  const isComplete = users.every(
    ({ symbols }, index) =>
      facts[index].isThorough &&
      symbols.needs.every(
        ({ name }) => !used.has(name) || name.startsWith("_Z") || facts[index].names.has(name),
      ),
  );
  return new ConsumerKnowledge(
    facts,
    isComplete && users.length > 0,
    inspector.headersOf(swap.original, swap.replacement),
  );
}

/** What the consumers' builds recorded, or why that is not known. */
function mentionsOf(prefixes: readonly string[], inspector: Inspector): Mentions | string {
  if (prefixes.length === 0) return "a consumer may depend on it";
  return readMentions(
    prefixes.filter((prefix) => {
      const { binaries, archives } = inspector.contentsOf(prefix);
      return binaries.length + archives.length > 0;
    }),
  );
}

function newFilesOf({ original, replacement }: Swap, inspector: Inspector): string[] {
  const [old, next] = [original, replacement].map((prefix) =>
    inspector.contentsOf(prefix).files.map((path) => path.slice(prefix.length + 1)),
  );
  const known = new Set(old);
  return next.filter((path) => !known.has(path) && !/^share\/(doc|man|info)\//.test(path));
}

function headerFilter(
  knowledge: () => ConsumerKnowledge,
  findings: readonly LibraryFindings[],
): Matters {
  const described = new Set(findings.flatMap(({ describedTypes }) => describedTypes));
  return (kind, name) => {
    if (kind === "type" && described.has(name)) return false;
    if (kind === "typedef" && !findings.some(({ hasUntypedData }) => hasUntypedData)) return false;
    // These leave no trace in debug information. The compiler may fold a constant away.
    if (["macro", "constant", "fragment"].includes(kind) || kind.startsWith("Fortran")) return true;
    return !knowledge().isComplete || knowledge().mentions(name) || name === "operator";
  };
}

/** Debug information shows neither the preprocessor's work nor default arguments. */
function isUndescribed({ kind, name, text, exact }: PlacedDeclaration, matters: Matters): boolean {
  if (kind === "declaration") return text.includes("=");
  if (kind === "enum") return tokensOf(exact).some((word) => matters("enumerator", word));
  return kind === "directive" || matters(kind, name);
}

/** Such as -fshort-enums, with which the same header gives other types. */
function compareFlags(specs: readonly ConcreteSpec[] = []): Evidence[] {
  const [was, is] = specs.map(
    ({ flags }) =>
      Object.values(flags)
        .flat()
        .filter((flag) => TYPE_FLAG.test(flag))
        .join(" ") || "none",
  );
  if (was === is) return [];
  const message = `The flags changed from ${was} to ${is}, which no header shows the effect of.`;
  return [unknown("not-checked", message)];
}

/** What may have changed without a trace in the files that were compared. */
function unseenParts(swap: Swap, headers: Headers, depths: readonly string[]): Evidence[] {
  const system = [swap.original, swap.replacement].find(isSystemPath);
  if (system)
    return [unknown("not-checked", `Nothing tells which files in ${system} are the package's.`)];
  if (headers.fileNames.size > 0 || !depths.includes("types")) return [];
  const message =
    "The original installs no headers, so its macros and inline functions were not compared.";
  return [unknown("not-checked", message)];
}

/** Predicts whether the consumers would still work with the replacement in the original's place. */
export async function checkReplacement(
  replacement: Replacement,
  inspector = new Inspector(replacement.variables),
): Promise<Prediction> {
  const {
    consumerPrefixes,
    originalPrefix,
    replacementPrefix,
    otherMoves = new Map(),
  } = replacement;
  const absent = [originalPrefix, replacementPrefix, ...consumerPrefixes].find(
    (one) => !existsSync(one),
  );
  if (absent !== undefined) {
    throw new TspackError("PREFIX_MISSING", `Cannot compare binaries: ${absent} does not exist.`, {
      hint: "Install that package again.",
    });
  }
  const swap = new Swap(inspector.files, originalPrefix, replacementPrefix, otherMoves);
  if (swap.original === swap.replacement || [swap.original, swap.replacement].every(isSystemPath)) {
    const message = `Both are in ${originalPrefix}, where their files cannot be told apart.`;
    return predictionFrom([unknown("not-checked", message)], []);
  }

  const linking = compareLinking(inspector, swap, consumerPrefixes);
  let known: ConsumerKnowledge | undefined;
  const knowledge = (): ConsumerKnowledge => (known ??= knowledgeOf(inspector, swap, linking));
  const findings: LibraryFindings[] = [];
  for (const usage of linking.usages)
    findings.push(await compareLibrary(inspector, usage, knowledge));

  const headers = [
    inspector.headersOf(swap.original, swap.replacement),
    inspector.headersOf(swap.replacement, swap.original),
  ] as const;
  const symbols = linking.usages.flatMap((usage) =>
    [...usage.symbols.keys(), ...usage.callbacks].map(({ name }) => name),
  );
  const depths = findings.map(({ library }) => library.depth);
  const hasTypes = depths.includes("types") && depths.every((depth) => depth !== "headers");
  const matters = headerFilter(knowledge, findings);
  const mentions = (): Mentions | string => mentionsOf(consumerPrefixes, inspector);
  return predictionFrom(
    [
      ...linking.evidence,
      ...findings.flatMap(({ evidence }) => evidence),
      ...compareHeaders(...headers, matters),
      ...(await compareReleaseNumbers({
        inspector,
        old: headers[0],
        next: headers[1],
        linking,
        mentions,
        symbols,
      })),
      // Without a consumer, nothing can have asked for what is new.
      ...(consumerPrefixes.length === 0
        ? []
        : [
            ...compareNewNames(...headers, linking, newFilesOf(swap, inspector), mentions),
            ...compareChoices(headers, replacement.specs, linking, mentions),
            ...compareHooks(swap.original, swap.replacement, areOtherSpecs(replacement.specs)),
          ]),
      ...compareDeclarations(
        ...headers,
        symbols,
        (one) => !hasTypes || isUndescribed(one, matters),
      ),
      ...(depths.includes("headers") ? compareFlags(replacement.specs) : []),
      ...unseenParts(swap, headers[0], depths),
    ],
    findings.flatMap(({ library }, index) => (linking.usages[index].isCertain ? library : [])),
  );
}
