import { storeOf } from "../../context/store.ts";
import { concreteGraph } from "../../graph/describe-graph.ts";
import { drawLanes } from "../../graph/draw-lanes.ts";
import type { GraphNode } from "../../graph/package-graph.ts";
import { writeDot } from "../../graph/write-dot.ts";
import { findRoots, outermost, staticGraph } from "../../operations/query/graph.ts";
import { usageError } from "../../system/errors.ts";
import type { Paint } from "../../system/paint.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { dependencyTypeOption, dependencyTypesOf } from "../options/dependency-types.ts";
import { hashLengthOf, hashOptions } from "../options/hashes.ts";
import { jsonOption } from "../options/json.ts";
import { defineCommand, type CommandContext } from "../parser/command.ts";

function labeller(hashLength: number, paint: Paint = (_, text) => text) {
  return ({ id, name, version }: GraphNode): string =>
    version === undefined
      ? name
      : name +
        paint("cyan", `@${version}`) +
        paint("dim", hashLength ? `/${id.slice(0, hashLength)}` : "");
}

function drawsBoxes({ terminal, variables: { LC_ALL, LC_CTYPE, LANG } }: CommandContext): boolean {
  return terminal.outputIsTerminal && /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || "");
}

export default defineCommand({
  summary: "Draw a dependency graph: in the terminal, for Graphviz, or as a web page",
  group: "Look around",
  arguments: "[SPEC...]",
  description:
    "It solves the specs. In an environment it takes their matches from the lockfile, or else all roots.",
  options: {
    ascii: { type: "boolean", short: "a", help: "Draw with ASCII characters only" },
    dot: { type: "boolean", short: "d", help: "Print Graphviz's dot format" },
    html: { type: "boolean", help: "Print an interactive page that needs no other file" },
    ...jsonOption,
    installed: {
      type: "boolean",
      short: "i",
      help: "Draw the installed matches, or the whole store",
    },
    static: {
      type: "boolean",
      short: "s",
      help: "Draw every possible dependency, and solve nothing; dot by default",
    },
    color: { type: "boolean", short: "c", help: "In dot, colour by type of dependency" },
    ...dependencyTypeOption,
    ...hashOptions,
  },
  examples: [
    "tspack graph --deptype link,run hdf5",
    "tspack graph --dot hdf5 | dot -Tpdf > hdf5.pdf",
    "tspack -e myproject graph --html > graph.html",
  ],
  async run({ options, positionals }, context) {
    requireAtMostOne(options, ["ascii", "dot", "html", "json"]);
    const isDot = options.dot || (options.static && !options.html && !options.json);
    if (options.color && !isDot)
      throw usageError(
        "--color goes only with --dot.",
        "For the terminal: tspack --color always graph",
      );
    const { terminal } = context;
    const types = dependencyTypesOf(options);
    const hashLength = hashLengthOf(options);
    const found = options.static ? [] : await findRoots(context, positionals, options.installed);
    const roots = options.installed && positionals.length === 0 ? outermost(found, types) : found;

    if (!isDot && !options.html && !options.json) {
      const { paint } = terminal;
      const ascii = options.ascii || !drawsBoxes(context);
      const style = { ascii, paint, label: labeller(hashLength || 7, paint) };
      const drawings = roots.map((root) => drawLanes(concreteGraph([root], types).nodes, style));
      return terminal.print(drawings.map((lines) => lines.join("\n")).join("\n\n"));
    }
    const graph = options.static
      ? await staticGraph(context, positionals, types, options.installed)
      : concreteGraph(roots, types, (node) => storeOf(context).statusOf(node));
    if (options.json) terminal.printJson(graph);
    else if (isDot) terminal.write(writeDot(graph, labeller(hashLength), options.color));
    else {
      const { withEdgeReasons } = await import("../../operations/query/edge-reasons.ts");
      const { writePage } = await import("../../graph/write-page.ts");
      terminal.write(writePage(await withEdgeReasons(context, graph, roots)));
    }
  },
});
