import { syncEnvironment } from "../../../operations/share/sync.ts";
import { usageError } from "../../../system/errors.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Copy the active environment's packages from one build cache to another",
  arguments: "[SOURCE] [DESTINATION]",
  description: "Signatures are copied as they are. The destination's index is not updated.",
  options: {
    "manifest-glob": {
      type: "string",
      value: "PATTERN",
      help: "Copy what a pipeline has listed in these files; a mirror named is the destination",
    },
  },
  changes: true,
  run: ({ options, positionals: [from, to] }, context) =>
    context.interruptible(async (signal) => {
      if (options.manifestGlob !== undefined) {
        if (to) throw usageError("--manifest-glob takes at most a destination.");
        const { syncListed } = await import("../../../operations/share/sync-listed.ts");
        return syncListed(context, options.manifestGlob, from, signal);
      }
      if (!to) throw usageError("Both SOURCE and DESTINATION are needed.");
      await syncEnvironment(context, from, to, signal);
    }),
});
