import { historyOf } from "../../../operations/packaging/history.ts";
import { historyOptions } from "../../options/recipe-history.ts";
import { printNamesOrJson } from "../../output/relatives.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the packages of a git revision",
  arguments: "[REVISION]",
  options: historyOptions,
  async run({ options, positionals: [revision = "HEAD"] }, context) {
    const history = await historyOf(context, options.repo);
    printNamesOrJson(context, await history.packagesAt(revision), options.json);
  },
});
