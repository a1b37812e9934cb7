import { usageError } from "../system/errors.ts";
import type { AnyCommand, Command, OptionDefinitions } from "./command.ts";
import type { Context } from "./context.ts";
import { globalOptions } from "./global-options.ts";
import { findSubcommand } from "./load-command.ts";
import {
  parseOptions,
  UnknownOption,
  type ParsedArguments,
  type ParsedValues,
  type ParseSettings,
} from "./parse-options.ts";

const helpOption = { help: { type: "boolean", short: "h", help: "Show help" } } as const;

/** Parses the words that follow the command `path`, and explains an unknown option. */
export async function parseLevel(
  path: readonly string[],
  words: readonly string[],
  definitions: OptionDefinitions,
  settings: ParseSettings,
): Promise<ParsedArguments> {
  try {
    return parseOptions(words, { ...definitions, ...helpOption }, settings);
  } catch (error) {
    if (!(error instanceof UnknownOption)) throw error;
    const { option } = error;
    const { didYouMean } = await import("../system/suggest.ts");
    const name = ["tspack", ...path].join(" ");
    const isGlobal = Object.entries(globalOptions).some(
      ([long, definition]) =>
        option === `--${long}` || ("short" in definition && option === `-${definition.short}`),
    );
    const known = option.startsWith("--")
      ? Object.keys(definitions).map((long) => `--${long}`)
      : [];
    const hint = isGlobal
      ? `If you mean tspack's own ${option}, put it before "${path[0]}".`
      : (didYouMean(option, known) ?? `\`${name} --help\` lists the options.`);
    throw usageError(`\`${name}\` has no option ${option}.`, hint);
  }
}

function checkCount(
  path: readonly string[],
  command: Command,
  positionals: readonly string[],
): void {
  const operands = command.arguments?.split(" ") ?? [];
  const required = operands.filter((operand) => !operand.startsWith("["));
  const usage = `Usage: tspack ${[...path, "[OPTIONS]", ...operands].join(" ")}`;
  if (positionals.length < required.length) {
    throw usageError(`${required[positionals.length].replace("...", "")} is missing.`, usage);
  }
  if (positionals.length > operands.length && !command.arguments?.includes("...")) {
    throw usageError(`Unexpected argument "${positionals[operands.length]}".`, usage);
  }
}

/** Runs `command`, or the subcommand that `words` name, and returns the exit status. */
export async function dispatch(
  path: readonly string[],
  command: AnyCommand,
  words: readonly string[],
  context: Context,
  inherited: { definitions?: OptionDefinitions; values?: ParsedValues } = {},
): Promise<number> {
  const { terminal } = context;
  const isGroup = "subcommands" in command;
  const definitions = { ...command.options, ...inherited.definitions, ...command.options };
  const { values, positionals, rest } = await parseLevel(path, words, definitions, {
    stopAtPositional: isGroup,
    takesSpecs: !isGroup && command.arguments?.includes("SPEC"),
    inherited: inherited.values,
    warn: terminal.warn,
  });
  if (values.help) {
    const { commandHelp } = await import("./help-text.ts");
    terminal.print(commandHelp(path, { ...command, options: definitions }, terminal.paint));
    return 0;
  }
  if (isGroup) {
    const name = rest.at(0) ?? command.defaultSubcommand;
    if (name === undefined) {
      const names = Object.keys(command.subcommands).join(", ");
      throw usageError(`\`tspack ${path.join(" ")}\` needs a command.`, `Use one of: ${names}.`);
    }
    const subcommand = await findSubcommand(command, path, name);
    return dispatch([...path, name], subcommand, rest.slice(1), context, { definitions, values });
  }
  const operands = command.takesCommand ? positionals : [...positionals, ...rest];
  checkCount(path, command, operands);
  const invocation = {
    options: values,
    positionals: operands,
    command: command.takesCommand ? rest : [],
  };
  return (await command.run(invocation, context)) ?? 0;
}
