import { MissingSymbols } from "../../elf/bindings.ts";
import { NETWORK_FORMATS } from "../../elf/graph/formats.ts";
import { networkOf } from "../../elf/graph/network.ts";
import {
  libraryTree,
  symbolGraph,
  type LibraryTree,
  type SymbolGraph,
} from "../../elf/graph/symbol-graph.ts";
import { Loader, type Closure } from "../../elf/loader.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand, defineGroup, type Invocation, type OptionDefinitions } from "../command.ts";
import type { Context } from "../context.ts";
import { graphLines, treeLines } from "../elf/console.ts";
import { binariesNamed } from "../elf/targets.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";

const sharedOptions = {
  format: {
    type: "string",
    aliases: ["fmt"],
    choices: ["console", "json", ...Object.keys(NETWORK_FORMATS)],
    help: "How to write the answer",
  },
  ...jsonOption,
  strict: { type: "boolean", help: "Exit with status 1 if anything is missing" },
} as const satisfies OptionDefinitions;

function hasGaps(graph: LibraryTree | SymbolGraph): boolean {
  const others = "symbols" in graph ? [graph.missingSymbols, graph.missingVersions] : [];
  return [graph.missingLibraries, ...others].some((missing) => missing.length > 0);
}

async function report<Graph extends LibraryTree>(
  { options, positionals }: Invocation<typeof sharedOptions>,
  context: Context,
  describe: (closure: Closure) => Graph,
  consoleLines: (graph: Graph) => string[],
): Promise<number> {
  requireAtMostOne(options, ["format", "json"]);
  const { terminal, variables, workingDirectory } = context;
  const paths = await binariesNamed(context, positionals);
  const loader = new Loader({ libraryPath: variables.LD_LIBRARY_PATH, workingDirectory });
  const graphs = paths.flatMap((path) => {
    try {
      return describe(loader.load(path));
    } catch (error) {
      // One script among `bin/*` is no reason to say nothing of the others.
      if (!(error instanceof TspackError) || paths.length === 1) throw error;
      terminal.warn(error.message);
      return [];
    }
  });
  const format = options.json ? "json" : (options.format ?? "console");
  if (format === "json") {
    terminal.printJson(graphs);
  } else {
    const lines =
      format === "console"
        ? graphs.flatMap(consoleLines)
        : NETWORK_FORMATS[format as keyof typeof NETWORK_FORMATS](networkOf(graphs));
    if (lines.length > 0) terminal.print(lines.join("\n"));
  }
  return graphs.length < paths.length || (options.strict && graphs.some(hasGaps)) ? 1 : 0;
}

const tree = defineCommand({
  summary: "Show the libraries that a binary would load, and where each is found",
  arguments: "FILE-OR-SPEC...",
  examples: ["tspack elf tree /usr/bin/git", "tspack elf tree --strict hdf5"],
  options: {
    ...sharedOptions,
    all: { type: "boolean", short: "a", help: "Show a library under every file that needs it" },
  },
  run: (invocation, context) =>
    report(invocation, context, libraryTree, (one) =>
      treeLines(one, context.terminal.paint, invocation.options.all),
    ),
});

const graph = defineCommand({
  summary: "Map each symbol that a binary needs to the library that provides it",
  arguments: "FILE-OR-SPEC...",
  examples: ["tspack elf graph hdf5", "tspack elf graph --format dot ./a.out"],
  options: {
    ...sharedOptions,
    all: { type: "boolean", short: "a", help: "Map the symbols that its libraries need too" },
  },
  run(invocation, context) {
    const missing = new MissingSymbols();
    return report(
      invocation,
      context,
      (closure) => symbolGraph(closure, missing, invocation.options.all),
      (one) => graphLines(one, context.terminal.paint),
    );
  },
});

export default defineGroup({
  summary: "Resolve a binary's libraries and symbols without running it",
  group: "Find and use",
  description: "A folder or an installed package stands for all the binaries in it.",
  subcommands: { tree, graph },
});
