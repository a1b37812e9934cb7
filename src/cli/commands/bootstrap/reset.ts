import { bootstrapStoreRoot, toolLinksFolder } from "../../../context/bootstrapped-tools.ts";
import { removeTree } from "../../../store/prefix-files.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Remove the tools that `now` has installed",
  options: yesOption,
  changes: true,
  async run({ options }, context) {
    const store = bootstrapStoreRoot(context);
    if (!options.yesToAll && !(await context.terminal.confirm(`Remove ${store}?`))) return 1;
    for (const folder of [toolLinksFolder(context), store]) removeTree(folder);
  },
});
