import { clean, CLEAN_TARGETS, cleanStagesOf } from "../../operations/administer/clean.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Remove build stages and caches",
  group: "Administer",
  arguments: "[SPEC...]",
  description:
    "With specs, it removes their stages. It never removes an installation, or the stage of a running build.",
  options: {
    stage: { type: "boolean", short: "s", help: "Every build stage (the default)" },
    downloads: { type: "boolean", short: "d", help: "Downloaded sources" },
    failures: { type: "boolean", short: "f", help: "What failed and interrupted installs left" },
    "misc-cache": { type: "boolean", short: "m", help: "Recipe indexes and other caches" },
    "python-cache": { type: "boolean", short: "p", help: "Compiled Python files" },
    bootstrap: { type: "boolean", short: "b", help: "The tools that `bootstrap` installed" },
    all: { type: "boolean", short: "a", help: "All of the above" },
  },
  examples: ["tspack clean", "tspack clean --downloads --misc-cache"],
  changes: true,
  async run({ options, positionals }, context) {
    const chosen = CLEAN_TARGETS.filter((name) => options.all || options[name]);
    if (positionals.length > 0) await cleanStagesOf(context, positionals);
    await clean(context, chosen.length + positionals.length > 0 ? chosen : ["stage"]);
  },
});
