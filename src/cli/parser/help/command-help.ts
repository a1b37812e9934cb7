import type { AnyCommand } from "../command.ts";
import { listedSubcommands } from "../load-command.ts";
import { layOut, paragraphs, table, withOptions, type Row, type Screen } from "./layout.ts";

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
  const usage = ["Usage: tspack", ...path, "[OPTIONS]", ...operands].filter(Boolean).join(" ");
  const about = [usage, `${command.summary}.`, command.description ?? []].flat().join("\n\n");
  const examples = await examplesOf(command);
  return paragraphs(
    layOut(screen, (page) => page.usage(about)),
    table("Commands", subcommands, screen),
    layOut(screen, (page) => withOptions(page, command.options)),
    // Not wrapped, so that they can be pasted.
    examples.length > 0 ? [screen.paint("bold", "Examples:"), ...examples].join("\n  ") : "",
  );
}
