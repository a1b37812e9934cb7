import { storeOf } from "../../context/store.ts";
import { reindex } from "../../store/reindex.ts";
import { countOf } from "../../system/count-of.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Rebuild the store's database from the installed prefixes",
  group: "Administer",
  description:
    "It repairs a damaged or lost database, upgrades an old one, and drops the records of prefixes that were deleted by hand.",
  examples: ["tspack reindex"],
  changes: true,
  async run(_invocation, context) {
    const { terminal } = context;
    const { path, backup, installed, recovered } = await reindex(storeOf(context), terminal.warn);
    if (backup) terminal.status(`The old database is kept as ${backup}`);
    terminal.status(`Reindexed ${path}: ${countOf(installed, "installed package")}`);
    if (recovered > 0) {
      terminal.status(
        `${recovered} had no record, and now count as explicit. \`tspack mark -i\` changes that.`,
      );
    }
  },
});
