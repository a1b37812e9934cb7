import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { load, type LoadOptions } from "../../operations/use/load.ts";
import { shellCode } from "../../shell/shell-code.ts";
import { usageError } from "../../system/errors.ts";
import { firstOption, selectionFrom } from "../options/first.ts";
import { jsonOption } from "../options/json.ts";
import { shellOptions, shellOutputOf } from "../output/shell-output.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Make installed packages usable in this shell",
  group: "Find and use",
  arguments: "[SPEC...]",
  options: {
    ...shellOptions,
    ...firstOption,
    list: { type: "boolean", help: "List the loaded packages, as `find --loaded` does" },
    only: { type: "string", choices: ["package", "dependencies"], help: "Load just that part" },
    json: { ...jsonOption.json, help: "With --list, print JSON" },
  },
  examples: ["tspack load glog", 'eval "$(tspack load --sh glog)"'],
  async run({ options, positionals }, context) {
    if (options.list) {
      const { dispatch } = await import("../parser/dispatch.ts");
      const find = await import("./find.ts");
      const words = ["--loaded", ...(options.json ? ["--json"] : []), "--", ...positionals];
      return dispatch(["find"], find.default, words, context);
    }
    if (options.json) throw usageError("--json needs --list.");
    const specs = specsFromArguments(context, positionals);
    if (specs.length === 0)
      throw usageError("SPEC is missing.", "Usage: tspack load [OPTIONS] SPEC...");
    const only = options.only as LoadOptions["only"];
    const loaded = await load(context, specs, { ...selectionFrom(options), only });
    const output = shellOutputOf(context, options, "load", 'eval "$(tspack load --sh SPEC)"');
    output.send(shellCode(output.shell, context.variables, loaded));
  },
});
