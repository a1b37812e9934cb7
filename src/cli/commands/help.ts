import { defineCommand } from "../command.ts";
import { commandHelp, overviewHelp } from "../help-text.ts";
import { findSubcommand, loadCommand } from "../load-command.ts";

export default defineCommand({
  summary: "Describe tspack or one of its commands",
  group: "Configure",
  arguments: "[COMMAND...]",
  options: { all: { type: "boolean", short: "a", help: "List every command (the default)" } },
  async run({ positionals }, { terminal }) {
    if (positionals.length === 0) return terminal.print(await overviewHelp(terminal.paint));
    let command = await loadCommand(positionals[0]);
    let depth = 1;
    for (; depth < positionals.length && "subcommands" in command; depth++) {
      command = await findSubcommand(command, positionals.slice(0, depth), positionals[depth]);
    }
    terminal.print(commandHelp(positionals.slice(0, depth), command, terminal.paint));
  },
});
