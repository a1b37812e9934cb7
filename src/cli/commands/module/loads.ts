import { loadsScript, modulesToLoad } from "../../../operations/modules/query.ts";
import { jsonOption } from "../../options/json.ts";
import { choiceOf, loadsOptions, setOption } from "../../options/modules.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Print the `module load` commands for packages",
  arguments: "[SPEC...]",
  options: { ...loadsOptions, ...jsonOption, ...setOption },
  examples: [`source <(tspack module tcl loads -r py-numpy)`],
  async run({ path, options, positionals }, context) {
    const { terminal } = context;
    const request = { ...options, ...choiceOf(path, options) };
    if (options.json) terminal.printJson(await modulesToLoad(context, positionals, request));
    else terminal.write(await loadsScript(context, positionals, request));
  },
});
