import { changesOf } from "../../../operations/packaging/history.ts";
import { usageError } from "../../../system/errors.ts";
import { historyOptions, REVISION_RANGE } from "../../options/recipe-history.ts";
import { printNamesOrJson } from "../../output/relatives.ts";
import { defineCommand } from "../../parser/command.ts";

const KINDS = { A: "added", R: "removed", C: "changed" } as const;

export default defineCommand({
  summary: "List the packages that were changed between two revisions",
  ...REVISION_RANGE,
  options: {
    type: {
      type: "string",
      short: "t",
      value: "LETTERS",
      help: "Added (A), removed (R), changed (C)",
    },
    ...historyOptions,
  },
  async run({ options, positionals }, context) {
    const letters = options.type?.toUpperCase() ?? "C";
    if (!/^[ARC]+$/.test(letters)) throw usageError("--type takes the letters A, R and C.");
    const changes = await changesOf(context, options.repo, positionals);
    const kinds = Object.entries(KINDS).filter(([letter]) => letters.includes(letter));
    printNamesOrJson(context, kinds.flatMap(([, kind]) => changes[kind]).sort(), options.json);
  },
});
