import type { ModuleSystemName } from "../../../modules/module-system.ts";
import { writeLoadsFile } from "../../../operations/modules/query.ts";
import { quote } from "../../../shell/quote.ts";
import { loadsOptions, setOption } from "../../options/modules.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Write a script that loads the modules of the environment's roots",
  options: {
    "module-set-name": setOption.name,
    "module-type": {
      type: "string",
      short: "m",
      choices: ["tcl", "lmod"],
      help: "The kind of module file (tcl)",
    },
    ...loadsOptions,
  },
  changes: true,
  async run({ options }, context) {
    const path = await writeLoadsFile(context, {
      ...options,
      set: options.moduleSetName ?? "default",
      system: (options.moduleType ?? "tcl") as ModuleSystemName,
    });
    context.terminal.print(`To load this environment, type:\n   source ${quote(path)}`);
  },
});
