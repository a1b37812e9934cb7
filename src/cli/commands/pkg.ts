import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Search the recipes, and compare their git revisions",
  group: "Recipes",
  examples: ["tspack pkg grep -l cmakePackage", "tspack pkg changed --type AC develop..."],
  subcommands: {
    grep: () => import("./pkg/grep.ts"),
    source: () => import("./pkg/source.ts"),
    hash: () => import("./pkg/hash.ts"),
    list: () => import("./pkg/list.ts"),
    diff: () => import("./pkg/diff.ts"),
    added: () => import("./pkg/added.ts"),
    removed: () => import("./pkg/removed.ts"),
    changed: () => import("./pkg/changed.ts"),
    add: () => import("./pkg/add.ts"),
  },
});
