import { defineGroup } from "../command.ts";
import { grep } from "../pkg/grep.ts";
import { add, changed, diff, list, listOf } from "../pkg/history.ts";
import { hash, source } from "../pkg/recipe-files.ts";

export default defineGroup({
  summary: "Search the recipes, and compare their git revisions",
  group: "Recipes",
  examples: ["tspack pkg grep -l cmakePackage", "tspack pkg changed --type AC develop..."],
  subcommands: {
    grep,
    source,
    hash,
    list,
    diff,
    added: listOf("added"),
    removed: listOf("removed"),
    changed,
    add,
  },
});
