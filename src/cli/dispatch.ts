import { usageError, type Warn } from "../system/errors.ts";
import type { AnyCommand, Command, Invocation, OptionDefinitions } from "./command.ts";
import type { Context } from "./context.ts";
import { globalOptions } from "./global-options.ts";
import { findSubcommand, optionsOf } from "./load-command.ts";
import {
  parseOptions,
  UnknownOption,
  type ParsedArguments,
  type ParsedValues,
  type ParseSettings,
} from "./parse-options.ts";

export const helpOption = { help: { type: "boolean", short: "h", help: "Show help" } } as const;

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

/** What a command line asks for. */
export interface CommandCall extends Invocation<OptionDefinitions> {
  readonly path: readonly string[];
  /** With the options of the groups above it. A group, if the line names none of its commands. */
  readonly target: AnyCommand;
}

/** Follows `words` down to the subcommand that they name, and parses its options. Runs nothing. */
export async function parseCall(
  path: readonly string[],
  command: AnyCommand,
  words: readonly string[],
  warn: Warn,
  inherited: { definitions?: OptionDefinitions; values?: ParsedValues } = {},
): Promise<CommandCall> {
  const isGroup = "subcommands" in command;
  const definitions = optionsOf(command, inherited.definitions);
  const { values, positionals, rest } = await parseLevel(path, words, definitions, {
    stopAtPositional: isGroup,
    takesSpecs: !isGroup && command.arguments?.includes("SPEC"),
    inherited: inherited.values,
    warn,
  });
  const name = isGroup && !values.help ? (rest.at(0) ?? command.defaultSubcommand) : undefined;
  if (isGroup && name !== undefined) {
    const subcommand = await findSubcommand(command, path, name);
    return parseCall([...path, name], subcommand, rest.slice(1), warn, { definitions, values });
  }
  const takesCommand = !isGroup && command.takesCommand;
  return {
    path,
    target: { ...command, options: definitions },
    options: values,
    positionals: takesCommand ? positionals : [...positionals, ...rest],
    command: takesCommand ? rest : [],
  };
}

/** The command to run, unless the call lacks a subcommand or has the wrong number of arguments. */
export function runnableCommand({ path, target, positionals }: CommandCall): Command {
  if ("subcommands" in target) {
    const names = Object.keys(target.subcommands).join(", ");
    throw usageError(`\`tspack ${path.join(" ")}\` needs a command.`, `Use one of: ${names}.`);
  }
  const operands = target.arguments?.split(" ") ?? [];
  const required = operands.filter((operand) => !operand.startsWith("["));
  const usage = `Usage: tspack ${[...path, "[OPTIONS]", ...operands].join(" ")}`;
  if (positionals.length < required.length) {
    throw usageError(`${required[positionals.length].replace("...", "")} is missing.`, usage);
  }
  if (positionals.length > operands.length && !target.arguments?.includes("...")) {
    throw usageError(`Unexpected argument "${positionals[operands.length]}".`, usage);
  }
  return target;
}

/** Runs `command`, or the subcommand that `words` name, and returns the exit status. */
export async function dispatch(
  path: readonly string[],
  command: AnyCommand,
  words: readonly string[],
  context: Context,
): Promise<number> {
  const { terminal } = context;
  const call = await parseCall(path, command, words, terminal.warn);
  if (!call.options.help) return (await runnableCommand(call).run(call, context)) ?? 0;
  const { commandHelp } = await import("./help/command-help.ts");
  terminal.print(commandHelp(call.path, call.target, terminal));
  return 0;
}
