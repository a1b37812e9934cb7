import { findModulesOf } from "../../../operations/modules/query.ts";
import { jsonOption } from "../../options/json.ts";
import { choiceOf, dependenciesOption, setOption } from "../../options/modules.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Print the name of a package's module",
  arguments: "SPEC...",
  options: {
    "full-path": { type: "boolean", help: "Print the path of the file instead" },
    ...dependenciesOption,
    ...jsonOption,
    ...setOption,
  },
  async run({ path, options, positionals }, context) {
    const { dependencies } = options;
    const modules = await findModulesOf(context, positionals, {
      ...choiceOf(path, options),
      dependencies,
    });
    if (options.json) return context.terminal.printJson(modules);
    const field = options.fullPath ? "path" : "name";
    context.terminal.print(modules.map((module) => module[field]).join(" "));
  },
});
