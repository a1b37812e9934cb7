import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Resolve a binary's libraries and symbols without running it",
  group: "Find and use",
  description: "A folder or an installed package stands for all the binaries in it.",
  subcommands: {
    tree: () => import("./elf/tree.ts"),
    graph: () => import("./elf/graph.ts"),
  },
});
