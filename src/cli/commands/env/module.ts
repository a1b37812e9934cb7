import { writeEnvironmentModule } from "../../../operations/environment/write-module.ts";
import { usageError } from "../../../system/errors.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Write one module file for the whole environment",
  description:
    "Loading it does what activating does, and needs no tspack. A file named by -o is rewritten by each install, upgrade and rollback.",
  options: {
    output: { type: "string", short: "o", value: "FILE", help: "Write to this file" },
    "module-type": {
      type: "string",
      short: "m",
      choices: ["tcl", "lmod"],
      help: "The kind of module file (lmod if FILE ends in .lua, or else tcl)",
    },
    "with-view": { type: "string", short: "v", value: "NAME", help: "Use this view" },
    "without-view": { type: "boolean", short: "V", help: "Use the packages' own prefixes" },
  },
  examples: ["tspack env module -o /apps/modules/stack/2026.lua"],
  changes: true,
  async run({ options }, context) {
    const { output, moduleType } = options;
    requireAtMostOne(options, ["withView", "withoutView"]);
    const isLua = output?.endsWith(".lua") ?? moduleType === "lmod";
    if (moduleType !== undefined && isLua !== (moduleType === "lmod"))
      throw usageError("The name of a Lua module ends in .lua, and that of a Tcl module does not.");
    const text = await writeEnvironmentModule(context, {
      output,
      system: isLua ? "lmod" : "tcl",
      view: options.withoutView ? false : options.withView,
    });
    if (output === undefined) context.terminal.write(text);
    else context.terminal.status(`Wrote ${output}`);
  },
});
