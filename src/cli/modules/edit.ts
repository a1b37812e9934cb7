import type { Module } from "../../modules/layout.ts";
import type { ModuleSystemName } from "../../modules/module-system.ts";
import type { ModuleTree } from "../../modules/module-tree.ts";
import { removeModules } from "../../modules/remove-modules.ts";
import { makeDefault } from "../../modules/tree-files.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand, type Command } from "../command.ts";
import { countOf } from "../package-listing.ts";
import { yesOption } from "../yes-option.ts";
import { noModuleError } from "./lookup.ts";
import { changeTree, openTree } from "./open-tree.ts";
import { choiceOf, setOption } from "./options.ts";
import { confirmFor, selectMatching, selectOne } from "./select.ts";

export const removeCommand = (system: ModuleSystemName): Command =>
  defineCommand({
    summary: "Remove the module files of packages",
    aliases: ["remove"],
    arguments: "[SPEC...]",
    description: "Modules that load a removed one are rewritten without it.",
    options: { ...yesOption, ...setOption },
    async run({ options, positionals }, context) {
      const { terminal } = context;
      const choice = choiceOf(system, options);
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
      const count = countOf(nodes.length, `${system} module file`);
      if (!options["yes-to-all"] && !(await confirmFor(context, nodes, `Remove ${count}?`))) {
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
      terminal.warn(
        `Until they are refreshed, the modules of ${names} do without what was removed.`,
      );
    },
  });

export const setDefaultCommand = (system: ModuleSystemName): Command =>
  defineCommand({
    summary: "Choose the module that is loaded when no version is named",
    arguments: "SPEC...",
    description:
      "It holds until a refresh applies `defaults` of modules.yaml, or deletes the tree.",
    options: setOption,
    run: ({ options, positionals }, context) =>
      changeTree(context, choiceOf(system, options), async (tree) => {
        const node = await selectOne(context, positionals);
        const module = tree.layout.moduleOf(node);
        if (!module || !tree.has(module)) throw noModuleError(tree, node);
        makeDefault(module.path);
        context.terminal.status(`${module.name} is now the default`);
      }),
  });
