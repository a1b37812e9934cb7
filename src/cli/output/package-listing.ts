import { listed, type Listed } from "../../operations/query/find.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { formatSpec, type FormatOptions } from "../../spec/format.ts";
import { compareText } from "../../spec/sorting.ts";
import { treeRows } from "../../spec/tree.ts";
import { Version } from "../../spec/version.ts";
import { cachedLabels, type LabelCache } from "../../store/label-cache.ts";
import { formatColumns, visibleLength } from "./columns.ts";

export interface ListingOptions extends FormatOptions {
  /** "{name}{@version}" unless given. */
  readonly format?: string;
  /** Starts each line with this much of the hash. */
  readonly hashLength?: number;
  /** A mark to start each line with. */
  readonly status?: (item: Listed) => string;
  /** Ends each line with this, in a column of its own. */
  readonly path?: (item: Listed) => string;
  /** Under headings that give the architecture and compilers. */
  readonly groups?: boolean;
  readonly dependencies?: boolean;
  readonly indent?: number;
  /** Fills lines of this width with columns. Without it, one package a line. */
  readonly width?: number;
  readonly cache?: LabelCache;
}

interface Row {
  readonly item: Listed;
  readonly version: string;
  readonly group: string;
  readonly text: string;
}

const HEADING_WIDTH = 64;

function textOf(node: ConcreteSpec, options: ListingOptions): string {
  return formatSpec(node, options.format ?? "{name}{@version}", options);
}

function rowsOf(items: readonly Listed[], options: ListingOptions): Row[] {
  const { paint = (_, text) => text } = options;
  const describe = ({ spec }: Listed): string => {
    const compilers = paint("green", formatSpec(spec, "{compilers}") || "no compilers");
    const group = `${formatSpec(spec, "{architecture}", { paint })} / ${compilers}`;
    return `${spec.version.toString()}\n${group}\n${textOf(spec, options)}`;
  };
  return cachedLabels(items, describe, options.cache).map((label, index) => {
    const first = label.indexOf("\n");
    const second = label.indexOf("\n", first + 1);
    const [version, group] = [label.slice(0, first), label.slice(first + 1, second)];
    return { item: items[index], version, group, text: label.slice(second + 1) };
  });
}

/** The order of `compareNodes`. */
function compareRows(a: Row, b: Row): number {
  if (a.item.name !== b.item.name) return a.item.name < b.item.name ? -1 : 1;
  const byVersion =
    a.version === b.version ? 0 : Version.parse(a.version).compare(Version.parse(b.version));
  return byVersion || compareText(a.item.hash, b.item.hash);
}

function line(item: Listed, text: string, { hashLength, status, paint }: ListingOptions): string {
  const hash = hashLength ? item.hash.slice(0, hashLength) : "";
  const lead = hash && `${paint ? paint("dim", hash) : hash} `;
  return status ? `${status(item)}  ${lead}${text}` : lead + text;
}

function listLines(rows: Row[], options: ListingOptions): string[] {
  const { dependencies, path, width, indent = 0 } = options;
  rows.sort(compareRows);
  if (!dependencies && !path) {
    const labels = rows.map(({ item, text }) => line(item, text, options));
    const lines = width ? formatColumns(labels, width - indent) : labels;
    return indent ? lines.map((text) => " ".repeat(indent) + text) : lines;
  }
  const treeOf = ({ item }: Row): Pick<Row, "item" | "text">[] =>
    treeRows([item.spec]).map(({ node, depth }) => ({
      item: listed(node),
      text: "    ".repeat(depth) + textOf(node, options),
    }));
  const blocks = (dependencies ? rows.map(treeOf) : [rows]).map((block) =>
    block.map(({ item, text }) => ({ item, text: line(item, text, options) })),
  );
  const widest = blocks.flat().reduce((most, { text }) => Math.max(most, visibleLength(text)), 0);
  return blocks.flatMap((block) => {
    const lines = block.map(({ item, text }) =>
      path ? text + " ".repeat(widest + 2 - visibleLength(text)) + path(item) : text,
    );
    return dependencies ? [...lines, ""] : lines;
  });
}

const joinLines = (lines: readonly string[]): string =>
  lines.length > 0 ? `${lines.join("\n")}\n` : "";

/** A list of packages as `find` prints it, with a newline after every line. */
export function formatListing(items: readonly Listed[], options: ListingOptions): string {
  const rows = rowsOf(items, options);
  if (!options.groups) return joinLines(listLines(rows, options));
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const group = groups.get(row.group);
    if (group) group.push(row);
    else groups.set(row.group, [row]);
  }
  return [...groups]
    .sort(([a], [b]) => compareText(a, b))
    .map(([title, members]) => {
      const start = `${" ".repeat(options.indent ?? 0)}-- ${title} `;
      const rule = "-".repeat(Math.max(0, HEADING_WIDTH - "-- ".length - visibleLength(title)));
      return `${start}${rule}\n${joinLines(listLines(members, options))}`;
    })
    .join("\n");
}
