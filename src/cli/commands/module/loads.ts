import { loadsText, moduleEntries } from "../../../operations/modules/lookup.ts";
import { openTree } from "../../../operations/modules/open-tree.ts";
import { selectMatching } from "../../../operations/modules/select.ts";
import { traverseNodes } from "../../../spec/traverse.ts";
import { compareNodes } from "../../../spec/tree.ts";
import { TspackError } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { choiceOf, loadsOptions, setOption } from "../../options/modules.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Print the `module load` commands for packages",
  arguments: "[SPEC...]",
  options: { ...loadsOptions, ...jsonOption, ...setOption },
  examples: [`source <(tspack module tcl loads -r py-numpy)`],
  async run({ path, options, positionals }, context) {
    const tree = await openTree(context, choiceOf(path, options));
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
