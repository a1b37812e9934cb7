/* `buildcache sync`, `download` and `prune`, which work on a cache's files as they are. */
import { shownUrl } from "../../../context/mirrors.ts";
import { pruneCache } from "../../../operations/share/prune-cache.ts";
import { countOf } from "../../../system/count-of.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Remove from a build cache what is incomplete, unused or unwanted",
  arguments: "MIRROR",
  options: {
    keeplist: {
      type: "string",
      short: "k",
      value: "FILE",
      help: "Remove every package whose hash is not in this file",
    },
    "dry-run": { type: "boolean", help: "Only say what would go" },
  },
  changes: true,
  async run({ options, positionals: [target] }, context) {
    const { terminal } = context;
    const { mirror, keys, indexed } = await pruneCache(context, target, options);
    for (const key of keys) terminal.print(`  ${key}`);
    terminal.status(
      `${options.dryRun ? "Would have pruned" : "Pruned"} ${countOf(keys.length, "object")} from ${shownUrl(mirror)}`,
    );
    if (indexed !== undefined) terminal.status(`The index lists ${countOf(indexed, "spec")}.`);
  },
});
