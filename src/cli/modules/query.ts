import type { ModuleSystemName } from "../../modules/module-system.ts";
import { LINK_OR_RUN } from "../../spec/dependency-type.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { compareNodes } from "../../spec/tree.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand, type Command } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { findModule, loadsText, moduleEntries, noModuleError } from "./lookup.ts";
import { openTree } from "./open-tree.ts";
import { choiceOf, dependenciesOption, loadsOptions, setOption } from "./options.ts";
import { selectMatching, selectOne } from "./select.ts";

export const findCommand = (system: ModuleSystemName): Command =>
  defineCommand({
    summary: "Print the name of a package's module",
    arguments: "SPEC...",
    options: {
      "full-path": { type: "boolean", help: "Print the path of the file instead" },
      ...dependenciesOption,
      ...jsonOption,
      ...setOption,
    },
    async run({ options, positionals }, context) {
      const tree = await openTree(context, choiceOf(system, options));
      const node = await selectOne(context, positionals);
      const nodes = options.dependencies
        ? node.traverse({ types: LINK_OR_RUN, order: "post" })
        : [node];
      if (!findModule(tree, node)) throw noModuleError(tree, node);
      const modules = moduleEntries(tree, nodes);
      if (options.json) return context.terminal.printJson(modules);
      const field = options["full-path"] ? "path" : "name";
      context.terminal.print(modules.map((module) => module[field]).join(" "));
    },
  });

export const loadsCommand = (system: ModuleSystemName): Command =>
  defineCommand({
    summary: "Print the `module load` commands for packages",
    arguments: "[SPEC...]",
    options: { ...loadsOptions, ...jsonOption, ...setOption },
    examples: [`source <(tspack module ${system} loads -r py-numpy)`],
    async run({ options, positionals }, context) {
      const tree = await openTree(context, choiceOf(system, options));
      const records = await selectMatching(context, positionals);
      if (records.length === 0 && positionals.length > 0) {
        const message = `${positionals.join(" ")} matches no installed packages.`;
        throw new TspackError("NOT_INSTALLED", message, { hint: "`tspack find` lists them." });
      }
      const roots = records.map(({ spec }) => spec).sort(compareNodes);
      const nodes = options.dependencies ? traverseNodes(roots, { order: "post" }) : roots;
      if (!options.json) return context.terminal.write(loadsText(tree, nodes, options));
      const { exclude, prefix = "" } = options;
      const wanted = nodes.filter(({ name }) => !exclude.includes(name));
      context.terminal.printJson(
        moduleEntries(tree, wanted).map((entry) => ({ ...entry, name: prefix + entry.name })),
      );
    },
  });
