import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { unload } from "../../operations/use/unload.ts";
import { shellCode } from "../../shell/shell-code.ts";
import { usageError } from "../../system/errors.ts";
import { shellOptions, shellOutputOf } from "../output/shell-output.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Take back what `load` changed in this shell",
  group: "Find and use",
  arguments: "[SPEC...]",
  examples: ["tspack unload glog", "tspack unload"],
  description: "Without a spec, it unloads every package.",
  options: { ...shellOptions, all: { type: "boolean", short: "a", help: "Unload every package" } },
  async run({ options, positionals }, context) {
    if (options.all && positionals.length > 0) {
      throw usageError("--all and a spec do not go together.", "Leave one out.");
    }
    const unloaded = await unload(context, specsFromArguments(context, positionals));
    const output = shellOutputOf(context, options, "unload", 'eval "$(tspack unload --sh SPEC)"');
    output.send(shellCode(output.shell, context.variables, unloaded));
  },
});
