import { messageOf } from "../../system/errors.ts";
import {
  aliasesOf,
  expandAlias,
  extensionsOf,
  extensionSummary,
  runExtension,
} from "../parser/added-commands.ts";
import { commandNames } from "../parser/command-names.build-time.ts";
import { defineCommand, type CommandContext } from "../parser/command.ts";
import { dispatch } from "../parser/dispatch.ts";
import type { Row } from "../parser/help/layout.ts";
import { overviewHelp } from "../parser/help/overview.ts";
import { specSyntaxHelp } from "../parser/help/spec-syntax.ts";
import { loadCommand } from "../parser/load-command.ts";

function addedCommands(context: CommandContext): Record<string, Row[]> {
  try {
    const extensions = [...extensionsOf(context)].sort();
    return {
      Extensions: extensions.map(([name, file]) => [name, extensionSummary(file)]),
      Aliases: [...aliasesOf(context)].sort(),
    };
  } catch (error) {
    // Help must work when the config does not.
    context.terminal.warn(`Aliases and extensions are not listed: ${messageOf(error)}`);
    return {};
  }
}

export default defineCommand({
  summary: "Describe tspack or one of its commands",
  group: "Configure",
  arguments: "[COMMAND...]",
  options: {
    all: { type: "boolean", short: "a", help: "List every command (the default)" },
    spec: { type: "boolean", help: "Show how specs are written" },
  },
  examples: ["tspack help env create", "tspack help --spec"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    if (options.spec) return terminal.print(await specSyntaxHelp(terminal));
    if (positionals.length === 0)
      return terminal.print(await overviewHelp(terminal, addedCommands(context)));
    const isBuiltIn = commandNames.includes(positionals[0]);
    const [name, ...words] = isBuiltIn ? positionals : expandAlias(context, positionals);
    if (!commandNames.includes(name)) return runExtension(context, [name, ...words, "--help"]);
    return dispatch([name], await loadCommand(name), [...words, "--help"], context);
  },
});
