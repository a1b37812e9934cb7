import { NETWORK_FORMATS } from "../../../elf/graph/formats.ts";
import { networkOf } from "../../../elf/graph/network.ts";
import {
  libraryTree,
  type LibraryTree,
  type SymbolGraph,
} from "../../../elf/graph/symbol-graph.ts";
import { Loader, type Closure } from "../../../elf/loader.ts";
import { binariesNamed } from "../../../operations/query/binaries.ts";
import { TspackError } from "../../../system/errors.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { jsonOption } from "../../options/json.ts";
import { treeLines } from "../../output/elf.ts";
import {
  defineCommand,
  type CommandContext,
  type Invocation,
  type OptionDefinitions,
} from "../../parser/command.ts";

export const elfOptions = {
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

export async function printBinaries<Graph extends LibraryTree>(
  { options, positionals }: Invocation<typeof elfOptions>,
  context: CommandContext,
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

export default defineCommand({
  summary: "Show the libraries that a binary would load, and where each is found",
  arguments: "FILE-OR-SPEC...",
  examples: ["tspack elf tree /usr/bin/git", "tspack elf tree --strict hdf5"],
  options: {
    ...elfOptions,
    all: { type: "boolean", short: "a", help: "Show a library under every file that needs it" },
  },
  run: (invocation, context) =>
    printBinaries(invocation, context, libraryTree, (one) =>
      treeLines(one, context.terminal.paint, invocation.options.all),
    ),
});
