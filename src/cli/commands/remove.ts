import { removeMatching } from "../../operations/environment/remove-specs.ts";
import { listOption } from "../options/environment.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Take specs out of the environment",
  group: "Environments",
  arguments: "[SPEC...]",
  description:
    "They stay installed, and stay in spack.lock until the next `concretize` or `install`.",
  examples: ["tspack -e . remove hdf5"],
  options: {
    ...listOption,
    all: { type: "boolean", short: "a", help: "Take out every spec" },
    force: {
      type: "boolean",
      short: "f",
      help: "Take them out of spack.lock and the views at once",
    },
  },
  changes: true,
  async run({ options, positionals }, context) {
    await removeMatching(context, positionals, options);
  },
});
