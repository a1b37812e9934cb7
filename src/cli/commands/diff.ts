import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { compareText } from "../../spec/sorting.ts";
import { compareFacts, FACT_KINDS, type Fact } from "../../spec/spec-facts.ts";
import type { Spec } from "../../spec/spec.ts";
import { compareNodes } from "../../spec/tree.ts";
import { usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { contextIn } from "../active-environment.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { matchingNodes } from "../environment/matching.ts";
import { jsonOption } from "../json-option.ts";
import { environmentOf } from "../parts/environment.ts";
import {
  ambiguity,
  firstOption,
  selectInstalled,
  selectionFrom,
  type Selection,
} from "../select-installed.ts";
import { specFilesIn, specsFromArguments } from "../spec-arguments.ts";
import type { Terminal } from "../terminal.ts";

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

function printChanges(terminal: Terminal, removed: readonly Fact[], added: readonly Fact[]): void {
  if (removed.length + added.length === 0) return terminal.print("No differences");
  const changes = [
    ...removed.map(([kind, words]) => ({
      kind,
      words,
      line: terminal.paint("red", `-  ${words}`),
    })),
    ...added.map(([kind, words]) => ({
      kind,
      words,
      line: terminal.paint("green", `+  ${words}`),
    })),
  ];
  for (const kind of FACT_KINDS) {
    const ofKind = changes.filter((change) => change.kind === kind);
    if (ofKind.length === 0) continue;
    terminal.print(terminal.paint("blue", `@@ ${kind} @@`));
    // The old and the new value of one thing come together.
    const subjectLength = kind === "variant_value" || kind === "node_flag" ? 2 : 1;
    const subjectOf = (words: string): string => words.split(" ", subjectLength).join(" ");
    ofKind.sort((a, b) => compareText(subjectOf(a.words), subjectOf(b.words)));
    for (const { line } of ofKind) terminal.print(line);
  }
}

export default defineCommand({
  summary: "Show how two packages and their dependencies differ",
  group: "Look around",
  arguments: "SPEC...",
  description:
    "Each of the two is installed, in the active environment, or a file from `tspack spec --json`.",
  options: {
    attribute: {
      type: "list",
      short: "a",
      value: "KIND",
      help: "Show only this kind of difference, such as version or variant_value",
    },
    ignore: { type: "list", value: "PACKAGE", help: "Leave this dependency out" },
    ...firstOption,
    ...jsonOption,
  },
  examples: ["tspack diff /efzjziy /sl7m27m", "tspack diff -a version python@3.11 python@3.12"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const kinds = kindsToShow(options.attribute);
    // By the grammar alone, `zlib /efzjziy` would be one spec.
    const isPair = positionals.length === 2 && positionals[1].startsWith("/");
    const texts = isPair ? positionals.map((word) => [word]) : [positionals];
    const specs = texts.flatMap((words) => specsFromArguments(context, words));
    if (specs.length !== 2)
      throw usageError(
        `Give two specs, not ${specs.length}.`,
        "For example: tspack diff zlib@1.2 zlib@1.3",
      );
    const files = texts.flatMap((words) => specFilesIn(context, words));
    const a = await graphOf(context, specs[0], files, selectionFrom(options));
    const b = await graphOf(context, specs[1], files, selectionFrom(options));
    const { shared, onlyInFirst, onlyInSecond } = compareFacts(a, b, options.ignore);
    const [intersect, removed, added] = [shared, onlyInFirst, onlyInSecond].map((facts) =>
      facts.filter(([kind]) => kinds.includes(kind)),
    );
    if (options.json) {
      const names = { a_name: a.toString(), b_name: b.toString() };
      return terminal.printJson({ intersect, a_not_b: removed, b_not_a: added, ...names });
    }
    terminal.print(terminal.paint("red", `--- ${a}`));
    terminal.print(terminal.paint("green", `+++ ${b}`));
    printChanges(terminal, removed, added);
  },
});
