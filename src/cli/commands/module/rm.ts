import type { Module } from "../../../modules/layout.ts";
import type { ModuleTree } from "../../../modules/module-tree.ts";
import { removeModules } from "../../../modules/remove-modules.ts";
import { changeTree, openTree } from "../../../operations/modules/open-tree.ts";
import { selectMatching } from "../../../operations/modules/select.ts";
import { countOf } from "../../../system/count-of.ts";
import { TspackError } from "../../../system/errors.ts";
import { choiceOf, setOption } from "../../options/modules.ts";
import { yesOption } from "../../options/yes.ts";
import { confirmFor } from "../../output/confirm-packages.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Remove the module files of packages",
  aliases: ["remove"],
  arguments: "[SPEC...]",
  description: "Modules that load a removed one are rewritten without it.",
  options: { ...yesOption, ...setOption },
  async run({ path, options, positionals }, context) {
    const { terminal } = context;
    const choice = choiceOf(path, options);
    const before = await openTree(context, choice);
    const pathsOf = (tree: ModuleTree, node: Module["node"]): string[] => {
      const module = tree.layout.moduleOf(node);
      // A package that has since been excluded or renamed still has its old file.
      return module && tree.has(module) ? [module.path] : tree.pathsOf(node);
    };
    const nodes = (await selectMatching(context, positionals))
      .map(({ spec }) => spec)
      .filter((node) => pathsOf(before, node).length > 0);
    if (nodes.length === 0) {
      throw new TspackError("NO_MODULE", "No module file matches your query.");
    }
    const count = countOf(nodes.length, `${choice.system} module file`);
    if (!options.yesToAll && !(await confirmFor(context, nodes, `Remove ${count}?`))) {
      terminal.status("No module file was removed");
      return 1;
    }
    const rewritten = await changeTree(context, choice, (tree) => {
      const paths = nodes.flatMap((node) => pathsOf(tree, node));
      return removeModules(tree, nodes, paths);
    });
    terminal.status(`Removed ${count}`);
    if (rewritten.length === 0) return;
    const names = [...new Set(rewritten.map(({ node }) => node.name))].join(", ");
    terminal.warn(`Until they are refreshed, the modules of ${names} do without what was removed.`);
  },
});
