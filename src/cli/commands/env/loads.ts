import { join } from "node:path";
import { requireEnvironment } from "../../../context/environment.ts";
import type { ModuleSystemName } from "../../../modules/module-system.ts";
import { loadsText } from "../../../operations/modules/lookup.ts";
import { openTree } from "../../../operations/modules/open-tree.ts";
import { quote } from "../../../shell/quote.ts";
import { LINK_OR_RUN } from "../../../spec/dependency-type.ts";
import { traverseNodes } from "../../../spec/traverse.ts";
import { writeFileAtomic } from "../../../system/atomic-file.ts";
import { TspackError } from "../../../system/errors.ts";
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
  async run({ options }, context) {
    const { roots, directory, name } = requireEnvironment(context, "env loads");
    const tree = await openTree(context, {
      set: options.moduleSetName ?? "default",
      system: (options.moduleType ?? "tcl") as ModuleSystemName,
    });
    if (roots.length === 0 || !roots.every((root) => tree.layout.sources.store.isInstalled(root))) {
      throw new TspackError("NOT_INSTALLED", `The environment ${name} is not installed.`, {
        hint: "Run `tspack install` in it first.",
      });
    }
    const nodes = options.dependencies
      ? traverseNodes(roots, { types: LINK_OR_RUN, order: "post" })
      : roots;
    const path = join(directory, "loads");
    writeFileAtomic(path, loadsText(tree, nodes, options));
    context.terminal.print(`To load this environment, type:\n   source ${quote(path)}`);
  },
});
