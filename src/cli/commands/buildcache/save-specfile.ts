import { saveSpecFiles } from "../../../operations/share/concrete-specs.ts";
import { usageError } from "../../../system/errors.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Write NAME.json for some of the packages in a graph",
  options: {
    "root-spec": { type: "string", value: "SPEC", help: "The graph" },
    specs: { type: "string", short: "s", value: "SPECS", help: "The packages to write files for" },
    "specfile-dir": { type: "string", value: "DIR", help: "Where to write them" },
  },
  async run({ options }, context) {
    const { rootSpec: root, specs, specfileDir: folder } = options;
    if (!root || !specs || !folder)
      throw usageError("--root-spec, --specs and --specfile-dir are all needed.");
    await saveSpecFiles(context, root, specs, folder);
  },
});
