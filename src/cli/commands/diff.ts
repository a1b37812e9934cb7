import { compareSpecs } from "../../operations/query/diff.ts";
import { compareText } from "../../spec/sorting.ts";
import { FACT_KINDS, type Fact } from "../../spec/spec-facts.ts";
import { firstOption, selectionFrom } from "../options/first.ts";
import { jsonOption } from "../options/json.ts";
import type { Terminal } from "../output/terminal.ts";
import { defineCommand } from "../parser/command.ts";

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
    const { a, b, intersect, removed, added } = await compareSpecs(context, positionals, {
      ...options,
      selection: selectionFrom(options),
    });
    if (options.json) {
      const names = { a_name: a.toString(), b_name: b.toString() };
      return terminal.printJson({ intersect, a_not_b: removed, b_not_a: added, ...names });
    }
    terminal.print(terminal.paint("red", `--- ${a}`));
    terminal.print(terminal.paint("green", `+++ ${b}`));
    printChanges(terminal, removed, added);
  },
});
