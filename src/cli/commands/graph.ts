import { possibleDependencies } from "../../repo/possible-relatives.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import { detectHost } from "../../spec/host.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { compareNodes } from "../../spec/tree.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { matchingNodes } from "../environment/matching.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { concreteGraph, possibleGraph } from "../graph/describe-graph.ts";
import { drawLanes } from "../graph/draw-lanes.ts";
import type { GraphNode, PackageGraph } from "../graph/package-graph.ts";
import { writeDot } from "../graph/write-dot.ts";
import { hashLengthOf, hashOptions } from "../hash-options.ts";
import { jsonOption } from "../json-option.ts";
import { concretizeArguments } from "../parts/concretize.ts";
import { reposOf } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { lockedEnvironmentOf } from "../queries/locked-environment.ts";
import { dependencyTypeOption, dependencyTypesOf } from "../queries/options.ts";
import { recipeNameOf } from "../queries/recipes.ts";
import { queryAnyInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import type { Paint } from "../terminal.ts";

async function findRoots(
  context: Context,
  words: readonly string[],
  installed: boolean,
): Promise<ConcreteSpec[]> {
  const specs = specsFromArguments(context, words);
  const environment = installed ? undefined : lockedEnvironmentOf(context);
  if (!installed && !environment) {
    if (specs.length > 0) return concretizeArguments(context, words, {});
    throw usageError(
      "SPEC is missing.",
      "Name a package, add --installed, or activate an environment.",
    );
  }
  if (environment && specs.length === 0) return environment.roots;
  const matches = environment
    ? await matchingNodes(context, specs, environment.nodes)
    : (await queryAnyInstalled(context, specs)).map(({ spec }) => spec);
  if (matches.length > 0) return matches.sort(compareNodes);
  const kind = environment ? `package of the environment ${environment.name}` : "installed package";
  throw new TspackError("NO_MATCH", `No ${kind} matches ${words.join(" ") || "the query"}.`, {
    hint: `\`tspack ${environment ? "-E " : ""}graph SPEC\` solves a spec and draws that.`,
  });
}

/** Leaves out those that the graph of another holds. */
function outermost(roots: ConcreteSpec[], types: readonly DependencyType[]): ConcreteSpec[] {
  const below = new Set(traverseNodes(roots, { types, root: false }).map(({ hash }) => hash));
  return roots.filter(({ hash }) => !below.has(hash));
}

async function staticGraph(
  context: Context,
  words: readonly string[],
  types: readonly DependencyType[],
  installed: boolean,
): Promise<PackageGraph> {
  const repos = await reposOf(context);
  const names = [];
  if (installed || words.length === 0)
    names.push(...(await findRoots(context, words, installed)).map(({ name }) => name));
  else
    for (const spec of specsFromArguments(context, words))
      names.push(await recipeNameOf(context, spec));
  const roots = [
    ...new Set(names.flatMap((name) => (repos.has(name) ? name : repos.providersOf(name)))),
  ];
  const search = { types, transitive: true, expandVirtuals: true, host: detectHost() };
  return possibleGraph(roots, possibleDependencies(repos, roots, search));
}

function labeller(hashLength: number, paint: Paint = (_, text) => text) {
  return ({ id, name, version }: GraphNode): string =>
    version === undefined
      ? name
      : name +
        paint("cyan", `@${version}`) +
        paint("dim", hashLength ? `/${id.slice(0, hashLength)}` : "");
}

function drawsBoxes({ terminal, variables: { LC_ALL, LC_CTYPE, LANG } }: Context): boolean {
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
    else terminal.write((await import("../graph/write-page.ts")).writePage(graph));
  },
});
