import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatSpec, type FormatOptions } from "../spec/format.ts";
import { compareText } from "../spec/sorting.ts";
import { compareNodes, treeRows } from "../spec/tree.ts";
import { formatColumns, visibleLength } from "./columns.ts";

export interface ListingOptions extends FormatOptions {
  /** "{name}{@version}" unless given. */
  readonly format?: string;
  /** Starts each line with this much of the hash. */
  readonly hashLength?: number;
  /** A mark to start each line with. */
  readonly status?: (node: ConcreteSpec) => string;
  /** Under headings that give the architecture and compilers. */
  readonly groups?: boolean;
  readonly dependencies?: boolean;
  /** Ends each line with the prefix, which `prefixOf` gives. */
  readonly paths?: boolean;
  readonly indent?: number;
  /** Fills lines of this width with columns. Without it, one package a line. */
  readonly width?: number;
}

const HEADING_WIDTH = 64;

function label(node: ConcreteSpec, depth: number, options: ListingOptions): string {
  const { format = "{name}{@version}", hashLength, status, paint = (_, text) => text } = options;
  const mark = status ? `${status(node)}  ` : "";
  const hash = hashLength ? `${paint("dim", node.hash.slice(0, hashLength))} ` : "";
  return `${mark}${hash}${"    ".repeat(depth)}${formatSpec(node, format, options)}`;
}

function listLines(nodes: readonly ConcreteSpec[], options: ListingOptions): string[] {
  const { dependencies, paths, prefixOf, width, indent = 0 } = options;
  const sorted = nodes.toSorted(compareNodes);
  if (!dependencies && !paths) {
    const labels = sorted.map((node) => label(node, 0, options));
    const lines = width ? formatColumns(labels, width - indent) : labels;
    return indent ? lines.map((line) => " ".repeat(indent) + line) : lines;
  }
  const trees = sorted.map((root) =>
    (dependencies ? treeRows([root]) : [{ node: root, depth: 0 }]).map(({ node, depth }) => ({
      node,
      text: label(node, depth, options),
    })),
  );
  const column = trees
    .flat()
    .reduce((widest, { text }) => Math.max(widest, visibleLength(text)), 0);
  return trees.flatMap((rows) => [
    ...rows.map(({ node, text }) =>
      paths ? `${text}${" ".repeat(column + 2 - visibleLength(text))}${prefixOf?.(node)}` : text,
    ),
    ...(dependencies ? [""] : []),
  ]);
}

function heading(node: ConcreteSpec, { paint }: ListingOptions): string {
  const compilers = formatSpec(node, "{compilers}", { paint }) || "no compilers";
  const text = `-- ${formatSpec(node, "{architecture}", { paint })} / ${compilers} `;
  return text + "-".repeat(Math.max(0, HEADING_WIDTH + 1 - visibleLength(text)));
}

/** A list of packages as `find` prints it, with a newline after every line. */
export function formatListing(nodes: readonly ConcreteSpec[], options: ListingOptions): string {
  if (!options.groups)
    return listLines(nodes, options)
      .map((line) => `${line}\n`)
      .join("");
  const groups = new Map<string, ConcreteSpec[]>();
  for (const node of nodes) {
    const key = formatSpec(node, "{architecture}\0{compilers}");
    const group = groups.get(key);
    if (group) group.push(node);
    else groups.set(key, [node]);
  }
  return [...groups]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, group]) => {
      const title = " ".repeat(options.indent ?? 0) + heading(group[0], options);
      return `${[title, ...listLines(group, options)].join("\n")}\n`;
    })
    .join("\n");
}

export const countOf = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;
