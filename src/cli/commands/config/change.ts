import { changeRequirement } from "../../../config/change-requirement.ts";
import { withConfigLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import { parseSpec } from "../../../spec/parse.ts";
import { scopeOption } from "../../options/config.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Change a requirement, replacing those that contradict it",
  arguments: "PATH:VALUE",
  options: {
    ...scopeOption,
    "match-spec": { type: "string", value: "SPEC", help: "Change only requirements that match" },
  },
  examples: ["tspack config change packages:hdf5:require:~mpi"],
  changes: true,
  async run({ positionals: [path], options: { scope, matchSpec: text } }, context) {
    const match = text === undefined ? undefined : parseSpec(text);
    await withConfigLock(context, () =>
      changeRequirement(configOf(context), path, { scope, match }),
    );
  },
});
