import { listed, nodesAsJson } from "../../operations/query/find.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { formatSpec, SHORT_FORMAT } from "../../spec/format.ts";
import type { CommandContext } from "../parser/command.ts";
import { formatColumns } from "./columns.ts";
import { formatListing, type ListingOptions } from "./package-listing.ts";
import type { Terminal } from "./terminal.ts";

/** In columns on a terminal, and otherwise one a line. */
export function printNames(terminal: Terminal, names: readonly string[], indent = 0): void {
  const lines = terminal.outputIsTerminal ? formatColumns(names, terminal.columns - indent) : names;
  terminal.write(lines.map((line) => `${" ".repeat(indent)}${line}\n`).join(""));
}

/** As `find` lists them. */
export function printNodes(
  terminal: Terminal,
  nodes: readonly ConcreteSpec[],
  options: ListingOptions,
): void {
  const width = terminal.outputIsTerminal ? terminal.columns : undefined;
  const { paint } = terminal;
  terminal.write(formatListing(nodes.map(listed), { groups: true, width, paint, ...options }));
}

type Relation = "Dependencies" | "Dependents";

export function printPossibleRelatives(
  terminal: Terminal,
  relation: Relation,
  names: readonly string[],
  asJson: boolean,
): void {
  if (asJson) terminal.printJson(names);
  else if (names.length === 0) terminal.print(`No ${relation.toLowerCase()}`);
  else printNames(terminal, names);
}

export function printInstalledRelatives(
  terminal: Terminal,
  relation: Relation,
  node: ConcreteSpec,
  relatives: readonly ConcreteSpec[],
  asJson: boolean,
): void {
  if (asJson) return terminal.printJson(nodesAsJson(relatives));
  if (terminal.outputIsTerminal)
    terminal.status(`${relation} of ${formatSpec(node, SHORT_FORMAT, { paint: terminal.paint })}`);
  if (relatives.length === 0) terminal.print(`No ${relation.toLowerCase()}`);
  else printNodes(terminal, relatives, { hashLength: 7 });
}

export function printNamesOrJson(
  { terminal }: CommandContext,
  names: string[],
  isJson: boolean,
): void {
  if (isJson) terminal.printJson(names);
  else printNames(terminal, names);
}
