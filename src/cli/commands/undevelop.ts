import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { undevelop } from "../../operations/environment/undevelop.ts";
import { usageError } from "../../system/errors.ts";
import { keepLockedOption } from "../options/environment.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Build a package from its recipe's sources again",
  group: "Environments",
  arguments: "[SPEC...]",
  description: "Your folder stays as it is.",
  examples: ["tspack -e . undevelop hdf5"],
  options: {
    all: { type: "boolean", short: "a", help: "Every developed package" },
    ...keepLockedOption,
  },
  changes: true,
  async run({ options, positionals }, context) {
    if (options.all === positionals.length > 0)
      throw usageError("Give either specs or --all.", "Usage: tspack undevelop [OPTIONS] SPEC...");
    const names = specsFromArguments(context, positionals).map((spec) => spec.name ?? `${spec}`);
    await undevelop(context, options.all ? "all" : names, {
      keepLocked: options.noModifyConcreteSpecs,
    });
  },
});
