import { globalOptions } from "../src/cli/options/global.ts";
import { HELP_GROUPS, type OptionDefinitions } from "../src/cli/parser/command.ts";
import { commandHelp } from "../src/cli/parser/help/command-help.ts";
import { layOut, withOptions, type Screen } from "../src/cli/parser/help/layout.ts";
import { commandTree, listedCommands } from "../src/cli/parser/load-command.ts";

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
  const chapters: string[] = [];
  for (const { title, members } of groups) {
    chapters.push(`## ${title}`);
    for (const { path, command } of await commandTree(members)) {
      chapters.push(
        `${path.length === 1 ? "###" : "####"} ${path.join(" ")}`,
        textBlock(await commandHelp(path, command, PAGE)),
        ...notActedOn(command.options),
      );
    }
  }
  const paragraphs = [
    "<!-- Generated from the commands' tables by scripts/command-reference.ts. -->",
    "# Command reference",
    "`tspack help COMMAND` prints the same text. [The command line](command-line.md) has what all commands share.",
    contents.join("\n"),
    "## Global options",
    "They come before the command's name.",
    textBlock(await layOut(PAGE, (page) => withOptions(page, globalOptions))),
    ...notActedOn(globalOptions),
    ...chapters,
  ];
  return `${paragraphs.join("\n\n")}\n`;
}
