import type { AnyCommand } from "../command.ts";
import { listedSubcommands } from "../load-command.ts";
import { optionRows, rowLines, section, wrap, type Row, type Screen } from "./sections.ts";

const MOST_BORROWED_EXAMPLES = 4;

/** A group that has none of its own shows the first of each of its commands. */
export async function examplesOf(command: AnyCommand): Promise<readonly string[]> {
  if (command.examples) return command.examples;
  const below = await Promise.all(
    (await listedSubcommands(command)).map(([, one]) => examplesOf(one)),
  );
  return below.flatMap((examples) => examples.slice(0, 1)).slice(0, MOST_BORROWED_EXAMPLES);
}

export async function commandHelp(
  path: readonly string[],
  command: AnyCommand,
  screen: Screen,
): Promise<string> {
  const operands =
    "subcommands" in command
      ? ["COMMAND ..."]
      : [command.arguments, command.takesCommand && "[-- COMMAND...]"];
  const subcommands = (await listedSubcommands(command)).map(
    ([name, { aliases = [], summary }]): Row => [[name, ...aliases].join(", "), summary],
  );
  const paragraphs = [`${command.summary}.`, command.description ?? []].flat();
  return [
    ["Usage: tspack", ...path, "[OPTIONS]", ...operands].filter(Boolean).join(" "),
    ...paragraphs.flatMap((paragraph) => ["", ...wrap(paragraph, screen.columns)]),
    ...section("Commands", rowLines(subcommands, screen), screen),
    ...section("Options", rowLines(optionRows(command.options ?? {}), screen), screen),
    ...section("Examples", await examplesOf(command), screen),
  ].join("\n");
}
