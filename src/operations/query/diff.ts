import { contextIn } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { environmentOf } from "../../context/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { compareFacts, FACT_KINDS, type Fact } from "../../spec/spec-facts.ts";
import type { Spec } from "../../spec/spec.ts";
import { compareNodes } from "../../spec/tree.ts";
import { usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { specFilesIn, specsFromArguments } from "../concretize/parse-request.ts";
import { matchingNodes } from "../environment/matching.ts";
import { ambiguity, selectInstalled, type Selection } from "./select-installed.ts";

/** From a spec file, the active environment's lockfile or the store, in that order. */
async function graphOf(
  context: Context,
  spec: Spec,
  files: readonly ConcreteSpec[],
  selection: Selection,
): Promise<ConcreteSpec> {
  const fromFile = files.find(({ hash }) => hash === spec.hash);
  if (fromFile) return fromFile;
  const nodes = environmentOf(context)?.nodes;
  const locked = nodes ? (await matchingNodes(context, [spec], nodes)).sort(compareNodes) : [];
  if (locked.length > 1 && !selection.first)
    throw await ambiguity(spec, locked, selection.alternative);
  if (locked.length > 0) return locked[0];
  // A hash can only mean one thing, so it may lie outside the environment.
  const place = spec.hash === undefined ? context : contextIn(context, undefined);
  return selectInstalled(place, spec, selection);
}

function kindsToShow(attributes: readonly string[]): readonly string[] {
  const known = ["all", ...FACT_KINDS];
  const unknown = attributes.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, known) ?? `Use ${FACT_KINDS.join(", ")}.`;
    throw usageError(`There is no attribute "${unknown}".`, hint);
  }
  return attributes.length === 0 || attributes.includes("all") ? FACT_KINDS : attributes;
}

export interface DiffOptions {
  /** The kinds of fact to compare, or none for all. */
  readonly attribute: readonly string[];
  /** Dependencies to leave out. */
  readonly ignore: readonly string[];
  readonly selection: Selection;
}

export async function compareSpecs(
  context: Context,
  words: readonly string[],
  options: DiffOptions,
): Promise<Record<"a" | "b", ConcreteSpec> & Record<"intersect" | "removed" | "added", Fact[]>> {
  const kinds = kindsToShow(options.attribute);
  // By the grammar alone, `zlib /efzjziy` would be one spec.
  const isPair = words.length === 2 && words[1].startsWith("/");
  const texts = isPair ? words.map((word) => [word]) : [words];
  const specs = texts.flatMap((text) => specsFromArguments(context, text));
  if (specs.length !== 2)
    throw usageError(
      `Give two specs, not ${specs.length}.`,
      "For example: tspack diff zlib@1.2 zlib@1.3",
    );
  const files = texts.flatMap((text) => specFilesIn(context, text));
  const a = await graphOf(context, specs[0], files, options.selection);
  const b = await graphOf(context, specs[1], files, options.selection);
  const { shared, onlyInFirst, onlyInSecond } = compareFacts(a, b, options.ignore);
  const [intersect, removed, added] = [shared, onlyInFirst, onlyInSecond].map((facts) =>
    facts.filter(([kind]) => kinds.includes(kind)),
  );
  return { a, b, intersect, removed, added };
}
