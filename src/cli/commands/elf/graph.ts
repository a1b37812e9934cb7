import { MissingSymbols } from "../../../elf/bindings.ts";
import { symbolGraph } from "../../../elf/graph/symbol-graph.ts";
import { graphLines } from "../../output/elf.ts";
import { defineCommand } from "../../parser/command.ts";
import { elfOptions, printBinaries } from "./tree.ts";

export default defineCommand({
  summary: "Map each symbol that a binary needs to the library that provides it",
  arguments: "FILE-OR-SPEC...",
  examples: ["tspack elf graph hdf5", "tspack elf graph --format dot ./a.out"],
  options: {
    ...elfOptions,
    all: { type: "boolean", short: "a", help: "Map the symbols that its libraries need too" },
  },
  run(invocation, context) {
    const missing = new MissingSymbols();
    return printBinaries(
      invocation,
      context,
      (closure) => symbolGraph(closure, missing, invocation.options.all),
      (one) => graphLines(one, context.terminal.paint),
    );
  },
});
