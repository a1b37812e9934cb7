import { changesOf } from "../../../operations/packaging/history.ts";
import { historyOptions, REVISION_RANGE } from "../../options/recipe-history.ts";
import { printNames } from "../../output/relatives.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the packages that only one of two revisions has",
  ...REVISION_RANGE,
  options: historyOptions,
  async run({ options, positionals }, context) {
    const { from, to, added, removed } = await changesOf(context, options.repo, positionals);
    if (options.json) return context.terminal.printJson({ added, removed });
    for (const [revision, names] of [
      [from, removed],
      [to, added],
    ] as const) {
      if (names.length > 0) context.terminal.print(`${revision}:`);
      printNames(context.terminal, names, 4);
    }
  },
});
