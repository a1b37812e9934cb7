import { removeFromView } from "../../../operations/environment/remove-from-view.ts";
import { labelOf } from "../../../spec/format.ts";
import { usageError } from "../../../system/errors.ts";
import { viewOptions } from "../../options/view.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Take packages out of a view",
  aliases: ["rm"],
  arguments: "PATH [SPEC...]",
  description: "Their dependents go too, and the dependencies that nothing else in the view needs.",
  options: {
    ...viewOptions,
    all: { type: "boolean", short: "a", help: "Take out every package" },
    "no-remove-dependents": { type: "boolean", help: "Leave the packages that need them" },
  },
  changes: true,
  async run({ options, positionals: [path, ...words] }, context) {
    if (options.all === words.length > 0)
      throw usageError("Give either specs or --all.", "Usage: tspack view remove PATH SPEC...");
    const leaving = await removeFromView(context, path, words, options);
    for (const node of options.verbose ? leaving : [])
      context.terminal.status(`Removed ${labelOf(node)}`);
  },
});
