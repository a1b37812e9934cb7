import { removeModuleFiles } from "../../../operations/modules/edit.ts";
import type { ConcreteSpec } from "../../../spec/concrete-spec.ts";
import { countOf } from "../../../system/count-of.ts";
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
  changes: true,
  async run({ path, options, positionals }, context) {
    const { terminal } = context;
    const choice = choiceOf(path, options);
    const count = ({ length }: readonly ConcreteSpec[]): string =>
      countOf(length, `${choice.system} module file`);
    const result = await removeModuleFiles(context, {
      ...choice,
      specs: positionals,
      confirm: options.yesToAll
        ? undefined
        : (nodes) => confirmFor(context, nodes, `Remove ${count(nodes)}?`),
    });
    if (!result) {
      terminal.status("No module file was removed");
      return 1;
    }
    terminal.status(`Removed ${count(result.removed)}`);
    if (result.rewritten.length === 0) return;
    const names = [...new Set(result.rewritten.map(({ name }) => name))].join(", ");
    terminal.warn(`Until they are refreshed, the modules of ${names} do without what was removed.`);
  },
});
