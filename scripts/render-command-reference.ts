import { HELP_GROUPS, type OptionDefinitions } from "../src/cli/command.ts";
import { globalOptions } from "../src/cli/global-options.ts";
import { commandHelp } from "../src/cli/help/command-help.ts";
import { optionRows, rowLines, type Screen } from "../src/cli/help/sections.ts";
import { commandTree, listedCommands } from "../src/cli/load-command.ts";

const PAGE: Screen = { columns: 100, paint: (_, text) => text };

const textBlock = (text: string): string => `\`\`\`text\n${text}\n\`\`\``;

function notActedOn(options: OptionDefinitions = {}): string[] {
  const names = Object.keys(options).filter((name) => options[name].unsupported);
  if (names.length === 0) return [];
  return [
    `Spack's options that give a message: ${names.map((name) => `\`--${name}\``).join(", ")}.`,
  ];
}

/** The text of docs/commands.md: the help of every command. */
export async function renderCommandReference(): Promise<string> {
  const commands = await listedCommands();
  const groups = HELP_GROUPS.map((title) => ({
    title,
    members: commands.filter(([, { group }]) => group === title),
  }));
  const contents = groups.map(
    ({ title, members }) =>
      `- **${title}:** ${members.map(([name]) => `[${name}](#${name})`).join(", ")}`,
  );
  const chapters = groups.flatMap(({ title, members }) => [
    `## ${title}`,
    ...members
      .flatMap(([name, command]) => commandTree([name], command))
      .flatMap(({ path, command }) => [
        `${path.length === 1 ? "###" : "####"} ${path.join(" ")}`,
        textBlock(commandHelp(path, command, PAGE)),
        ...notActedOn(command.options),
      ]),
  ]);
  const paragraphs = [
    "<!-- Generated from the commands' tables by scripts/command-reference.ts. -->",
    "# Command reference",
    "`tspack help COMMAND` prints the same text. [The command line](command-line.md) has what all commands share.",
    contents.join("\n"),
    "## Global options",
    "They come before the command's name.",
    textBlock(rowLines(optionRows(globalOptions), PAGE).join("\n")),
    ...notActedOn(globalOptions),
    ...chapters,
  ];
  return `${paragraphs.join("\n\n")}\n`;
}
