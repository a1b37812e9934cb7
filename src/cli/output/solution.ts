import type { ProgressEvent } from "../../context/reporter.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { formatTree, statusMark } from "../../spec/tree.ts";
import { countOf } from "../../system/count-of.ts";
import type { Terminal } from "./terminal.ts";

const CHANGE_MARKS = {
  added: ["green", "+"],
  removed: ["red", "-"],
  changed: ["yellow", "~"],
} as const;

export function printSolution(
  terminal: Terminal,
  { solved, changes, statusOf }: Extract<ProgressEvent, { kind: "locked" }>,
): void {
  const { paint } = terminal;
  if (solved.length > 0) {
    terminal.status(`Concretized ${countOf(solved.length, "spec")}:`);
    const status = (node: ConcreteSpec): string => statusMark(statusOf(node), paint);
    terminal.print(formatTree(solved, { hashLength: 7, status, paint }));
  }
  if (!changes || (changes.length === 0 && solved.length === 0)) return;
  terminal.status(
    changes.length === 0 ? "No package changed." : `${countOf(changes.length, "package")} changed:`,
  );
  for (const { kind, name, detail } of changes) {
    const [style, mark] = CHANGE_MARKS[kind];
    terminal.print(`  ${paint(style, mark)} ${name} ${detail}`);
  }
}
