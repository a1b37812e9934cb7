import { changeSpecs } from "../../operations/environment/change-specs.ts";
import { listOption } from "../options/environment.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Change a spec of the environment",
  group: "Environments",
  arguments: "SPEC...",
  description: "What SPEC states replaces what the spec of that name says. The rest of it stays.",
  options: {
    ...listOption,
    "match-spec": { type: "string", value: "SPEC", help: "Change the spec that matches this" },
    all: { type: "boolean", short: "a", help: "Change every match" },
    concrete: {
      type: "boolean",
      short: "c",
      help: "Change the locked packages too, without solving",
    },
    "concrete-only": { type: "boolean", short: "C", help: "Change only the locked packages" },
  },
  examples: ["tspack change hdf5~mpi", "tspack change --match-spec zlib@1.2 zlib@1.3"],
  changes: true,
  async run({ options, positionals }, context) {
    await changeSpecs(context, positionals, options);
  },
});
