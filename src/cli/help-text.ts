import { commandNames } from "./command-names.build-time.ts";
import type { AnyCommand, HelpGroup, OptionDefinitions } from "./command.ts";
import { globalOptions } from "./global-options.ts";
import { loadCommand } from "./load-command.ts";
import type { Paint } from "./terminal.ts";

type Row = readonly [term: string, meaning: string];

const GROUPS: readonly HelpGroup[] = [
  "Build and install",
  "Find and use",
  "Environments",
  "Recipes",
  "Share",
  "Configure",
  "Administer",
];
const WIDEST_TERM = 32;

function section(title: string, rows: readonly Row[], paint: Paint): string[] {
  if (rows.length === 0) return [];
  const width = Math.min(WIDEST_TERM, Math.max(...rows.map(([term]) => term.length)));
  const lines = rows.map(([term, meaning]) =>
    term.length > width
      ? `  ${term}\n  ${" ".repeat(width)}  ${meaning}`
      : `  ${term.padEnd(width)}  ${meaning}`,
  );
  return ["", paint("bold", `${title}:`), ...lines];
}

function optionRows(options: OptionDefinitions): Row[] {
  return Object.entries(options)
    .filter(([, option]) => !option.unsupported)
    .map(([name, { type, short, value, choices, help }]) => {
      const placeholder = value ?? choices?.join("|") ?? (type === "integer" ? "N" : "VALUE");
      const suffix =
        type === "boolean" ? "" : type === "optional" ? `[=${placeholder}]` : ` ${placeholder}`;
      return [`${short ? `-${short}, ` : "    "}--${name}${suffix}`, help];
    });
}

export async function overviewHelp(paint: Paint): Promise<string> {
  const commands = await Promise.all(
    commandNames.map(async (name) => ({ name, ...(await loadCommand(name)) })),
  );
  const rowsOf = (wanted: HelpGroup): Row[] =>
    commands.filter(({ group }) => group === wanted).map(({ name, summary }) => [name, summary]);
  return [
    "Usage: tspack [OPTIONS] COMMAND ...",
    ...GROUPS.flatMap((group) => section(group, rowsOf(group), paint)),
    ...section("Options", optionRows(globalOptions), paint),
    "",
    "`tspack help COMMAND` describes one command.",
  ].join("\n");
}

export function commandHelp(path: readonly string[], command: AnyCommand, paint: Paint): string {
  const isGroup = "subcommands" in command;
  const operands = isGroup
    ? "COMMAND ..."
    : `${command.arguments ?? ""}${command.takesCommand ? " [-- COMMAND...]" : ""}`;
  const subcommands = Object.entries(isGroup ? command.subcommands : {}).map(
    ([name, { aliases = [], summary }]): Row => [[name, ...aliases].join(", "), summary],
  );
  return [
    `Usage: tspack ${path.join(" ")} [OPTIONS] ${operands}`.trimEnd(),
    "",
    `${command.summary}.`,
    ...(command.description ? ["", command.description] : []),
    ...section("Commands", subcommands, paint),
    ...section("Options", optionRows(command.options ?? {}), paint),
    ...(command.examples
      ? ["", paint("bold", "Examples:"), ...command.examples.map((line) => `  ${line}`)]
      : []),
  ].join("\n");
}
