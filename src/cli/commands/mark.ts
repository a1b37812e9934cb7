import { storeOf } from "../../context/store.ts";
import { namedInstallations } from "../../operations/query/named-installations.ts";
import { countOf } from "../../system/count-of.ts";
import { usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Record packages as asked for by name, or as mere dependencies",
  group: "Administer",
  arguments: "[SPEC...]",
  description: "`gc` keeps what is explicit, and removes what is implicit once nothing needs it.",
  options: {
    explicit: { type: "boolean", short: "e", help: "As asked for by name" },
    implicit: { type: "boolean", short: "i", help: "As installed only for other packages" },
    all: { type: "boolean", short: "a", help: "Mark every match; without a spec, every package" },
  },
  examples: ["tspack mark --explicit cmake", "tspack mark --implicit --all"],
  changes: true,
  async run({ options: { explicit, implicit, all }, positionals }, context) {
    requireAtMostOne({ explicit, implicit }, ["explicit", "implicit"]);
    if (!explicit && !implicit) {
      throw usageError("The mark is missing.", "Add --explicit (-e) or --implicit (-i).");
    }
    if (positionals.length === 0 && !all) {
      throw usageError("SPEC is missing.", "Name a package, or add --all to mark every one.");
    }
    const selection = { all, tree: "local", alternative: "add --all to mark them all" };
    const nodes = await namedInstallations(context, positionals, selection);
    // Started together, the changes share one write.
    await Promise.all(nodes.map((node) => storeOf(context).markExplicit(node, explicit)));
    const mark = explicit ? "explicit" : "implicit";
    context.terminal.status(`Marked ${countOf(nodes.length, "package")} as ${mark}`);
  },
});
