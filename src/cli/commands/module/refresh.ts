import type { Module } from "../../../modules/layout.ts";
import type { ModuleTree } from "../../../modules/module-tree.ts";
import { unreachableFolders } from "../../../modules/unreachable.ts";
import { clashesOf, planModules, writeModules } from "../../../modules/write-modules.ts";
import { changeTree, openTree } from "../../../operations/modules/open-tree.ts";
import { selectMatching } from "../../../operations/modules/select.ts";
import { countOf } from "../../../system/count-of.ts";
import { choiceOf, setOption } from "../../options/modules.ts";
import { yesOption } from "../../options/yes.ts";
import { confirmFor } from "../../output/confirm-packages.ts";
import { defineCommand } from "../../parser/command.ts";

const MOST_FILES_SHOWN = 5;

export default defineCommand({
  summary: "Write the module files of installed packages",
  arguments: "[SPEC...]",
  description: "Only files that differ are replaced, and users can go on loading meanwhile.",
  options: {
    "delete-tree": { type: "boolean", help: "Remove all other modules from the tree" },
    "upstream-modules": { type: "boolean", help: "Write modules for upstream packages too" },
    ...yesOption,
    ...setOption,
  },
  async run({ path, options, positionals }, context) {
    const { terminal } = context;
    const choice = choiceOf(path, options);
    const deleteTree = options.deleteTree;
    const upstreamModules = options.upstreamModules;
    const plan = async (tree: ModuleTree): Promise<Module[] | undefined> => {
      const records = await selectMatching(context, positionals);
      if (records.length === 0 && (positionals.length > 0 || !deleteTree)) {
        return void terminal.status("No package matches your query");
      }
      const nodes = records.flatMap((x) => (upstreamModules || !x.upstream ? x.spec : []));
      const modules = planModules(tree, nodes, { deleteTree, upstreamModules });
      if (modules.length === 0 && !deleteTree) {
        return void terminal.status(`Nothing to be done for ${choice.system} module files.`);
      }
      const clashes = clashesOf(tree, modules, { deleteTree });
      if (clashes.length === 0) return modules;
      const { clashError } = await import("../../../operations/modules/clash-error.ts");
      throw clashError(tree.layout, clashes);
    };
    // The question is asked without the lock, which would hold up every install meanwhile.
    if (!options.yesToAll) {
      const nodes = (await plan(await openTree(context, choice)))?.map(({ node }) => node);
      if (!nodes) return;
      const others = deleteTree ? ", and remove all others" : "";
      const question = `Write ${countOf(nodes.length, `${choice.system} module file`)}${others}?`;
      if (!(await confirmFor(context, nodes, question))) {
        terminal.status("No module file was changed");
        return 1;
      }
    }
    const refresh = async (tree: ModuleTree): Promise<void> => {
      const modules = await plan(tree);
      if (!modules) return;
      terminal.status(`Regenerating ${choice.system} module files`);
      const { written, unchanged, removed, foreign } = await writeModules(tree, modules, {
        deleteTree,
      });
      const counts = `${written} written, ${unchanged} unchanged`;
      const { root } = tree.layout.settings;
      terminal.status(`${counts}${deleteTree ? `, ${removed} removed` : ""} in ${root}`);
      if (foreign.length > 0) {
        const shown = foreign.slice(0, MOST_FILES_SHOWN).join(", ");
        const count = countOf(foreign.length, "file");
        terminal.warn(
          `Kept ${count} not known to be ${choice.system} modules of this tree: ${shown}`,
        );
      }
      if (positionals.length === 0) unreachableFolders(tree.layout, modules).forEach(terminal.warn);
    };
    await context.computing(() => changeTree(context, choice, refresh));
  },
});
