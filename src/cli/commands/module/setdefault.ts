import { makeDefault } from "../../../modules/tree-files.ts";
import { noModuleError } from "../../../operations/modules/lookup.ts";
import { changeTree } from "../../../operations/modules/open-tree.ts";
import { selectOne } from "../../../operations/modules/select.ts";
import { choiceOf, setOption } from "../../options/modules.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Choose the module that is loaded when no version is named",
  arguments: "SPEC...",
  description: "It holds until a refresh applies `defaults` of modules.yaml, or deletes the tree.",
  options: setOption,
  run: ({ path, options, positionals }, context) =>
    changeTree(context, choiceOf(path, options), async (tree) => {
      const node = await selectOne(context, positionals);
      const module = tree.layout.moduleOf(node);
      if (!module || !tree.has(module)) throw noModuleError(tree, node);
      makeDefault(module.path);
      context.terminal.status(`${module.name} is now the default`);
    }),
});
