import { findModule, moduleEntries, noModuleError } from "../../../operations/modules/lookup.ts";
import { openTree } from "../../../operations/modules/open-tree.ts";
import { selectOne } from "../../../operations/modules/select.ts";
import { LINK_OR_RUN } from "../../../spec/dependency-type.ts";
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
    const tree = await openTree(context, choiceOf(path, options));
    const node = await selectOne(context, positionals);
    const nodes = options.dependencies
      ? node.traverse({ types: LINK_OR_RUN, order: "post" })
      : [node];
    if (!findModule(tree, node)) throw noModuleError(tree, node);
    const modules = moduleEntries(tree, nodes);
    if (options.json) return context.terminal.printJson(modules);
    const field = options.fullPath ? "path" : "name";
    context.terminal.print(modules.map((module) => module[field]).join(" "));
  },
});
