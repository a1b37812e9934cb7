import { refreshModules } from "../../../operations/modules/refresh.ts";
import type { ConcreteSpec } from "../../../spec/concrete-spec.ts";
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
  changes: true,
  async run({ path, options, positionals }, context) {
    const { terminal } = context;
    const { system, set } = choiceOf(path, options);
    const { deleteTree, upstreamModules } = options;
    const others = deleteTree ? ", and remove all others" : "";
    const ask = (nodes: readonly ConcreteSpec[]): Promise<boolean> =>
      confirmFor(
        context,
        nodes,
        `Write ${countOf(nodes.length, `${system} module file`)}${others}?`,
      );
    const result = await refreshModules(context, {
      system,
      set,
      specs: positionals,
      deleteTree,
      upstreamModules,
      confirm: options.yesToAll ? undefined : ask,
    });
    if (result.outcome !== "refreshed") {
      const messages = {
        "no-match": "No package matches your query",
        "no-modules": `Nothing to be done for ${system} module files.`,
        declined: "No module file was changed",
      };
      terminal.status(messages[result.outcome]);
      return result.outcome === "declined" ? 1 : undefined;
    }
    const { written, unchanged, removed, foreign, root } = result;
    const counts = `${written} written, ${unchanged} unchanged`;
    terminal.status(`${counts}${deleteTree ? `, ${removed} removed` : ""} in ${root}`);
    if (foreign.length === 0) return;
    const shown = foreign.slice(0, MOST_FILES_SHOWN).join(", ");
    const count = countOf(foreign.length, "file");
    terminal.warn(`Kept ${count} not known to be ${system} modules of this tree: ${shown}`);
  },
});
