import { changesOf } from "../../../operations/packaging/history.ts";
import { historyOptions, REVISION_RANGE } from "../../options/recipe-history.ts";
import { printNamesOrJson } from "../../output/relatives.ts";
import { defineCommand, type Command } from "../../parser/command.ts";

export const listingOf = (kind: "added" | "removed"): Command =>
  defineCommand({
    summary: `List the packages that were ${kind} between two revisions`,
    ...REVISION_RANGE,
    options: historyOptions,
    async run({ options, positionals }, context) {
      printNamesOrJson(
        context,
        (await changesOf(context, options.repo, positionals))[kind],
        options.json,
      );
    },
  });

export default listingOf("added");
