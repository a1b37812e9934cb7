import { rollBack } from "../../../operations/environment/rollback.ts";
import { usageError } from "../../../system/errors.ts";
import { printChanges } from "../../output/solution.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Return the environment to an earlier state, without building",
  arguments: "[N]",
  description:
    "N is a number from `tspack env history`. Without it, the environment goes back one step.",
  options: {
    "dry-run": { type: "boolean", short: "n", help: "List the changes, and make none" },
    install: { type: "boolean", help: "Install the state's packages again if they have gone" },
  },
  examples: ["tspack env rollback", "tspack env rollback 3"],
  changes: true,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const word = positionals.at(0);
    if (word !== undefined && !/^\d+$/.test(word))
      throw usageError(
        `"${word}" is not the number of a state.`,
        "`tspack env history` lists them.",
      );
    const number = word === undefined ? undefined : Number(word);
    const { state, changes, restoresManifest, left } = await rollBack(context, {
      ...options,
      number,
    });
    printChanges(terminal, changes, options.dryRun ? "to change" : "changed");
    if (restoresManifest)
      terminal.status(
        `spack.yaml ${options.dryRun ? "would go" : "went"} back too, as it asks for other packages`,
      );
    if (options.dryRun) return terminal.status(`Would switch to state ${state.number}.`);
    const undo = left ? ` \`tspack env rollback ${left.number}\` undoes that.` : "";
    terminal.status(`Switched to state ${state.number}.${undo}`);
  },
});
