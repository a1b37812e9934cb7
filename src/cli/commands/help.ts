import { messageOf } from "../../system/errors.ts";
import {
  aliasesOf,
  expandAlias,
  extensionsOf,
  extensionSummary,
  runExtension,
} from "../added-commands.ts";
import { commandNames } from "../command-names.build-time.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { dispatch } from "../dispatch.ts";
import { overviewHelp } from "../help/overview.ts";
import type { Row } from "../help/sections.ts";
import { specSyntaxHelp } from "../help/spec-syntax.ts";
import { loadCommand } from "../load-command.ts";

function addedCommands(context: Context): Record<string, Row[]> {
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
    if (options.spec) return terminal.print(specSyntaxHelp(terminal));
    if (positionals.length === 0)
      return terminal.print(await overviewHelp(terminal, addedCommands(context)));
    const isBuiltIn = commandNames.includes(positionals[0]);
    const [name, ...words] = isBuiltIn ? positionals : expandAlias(context, positionals);
    if (!commandNames.includes(name)) return runExtension(context, [name, ...words, "--help"]);
    return dispatch([name], await loadCommand(name), [...words, "--help"], context);
  },
});
