import type { ProgressEvent } from "../../context/reporter.ts";
import type { PackageChange } from "../../environment/lock-changes.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { formatTree, statusMark } from "../../spec/tree.ts";
import { countOf } from "../../system/count-of.ts";
import type { Terminal } from "./terminal.ts";

const CHANGE_MARKS = {
  added: ["green", "+"],
  removed: ["red", "-"],
  changed: ["yellow", "~"],
} as const;

export function changeLine(
  { kind, name, detail }: PackageChange,
  paint: Terminal["paint"],
): string {
  const [style, mark] = CHANGE_MARKS[kind];
  return `${paint(style, mark)} ${name} ${detail}`;
}

export function printChanges(
  terminal: Terminal,
  changes: readonly PackageChange[],
  tense: "changed" | "to change",
): void {
  const { length } = changes;
  terminal.status(
    length === 0 ? `No package ${tense}.` : `${countOf(length, "package")} ${tense}:`,
  );
  for (const change of changes) terminal.print(`  ${changeLine(change, terminal.paint)}`);
}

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
  printChanges(terminal, changes, "changed");
}
