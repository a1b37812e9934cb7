import { openContext } from "../../context/open-context.ts";
import { usageError } from "../../system/errors.ts";
import { globalOptions } from "../options/global.ts";
import type {
  AnyCommand,
  Command,
  CommandContext,
  Invocation,
  OptionDefinitions,
} from "./command.ts";
import { findSubcommand, optionsOf } from "./load-command.ts";
import {
  parseOptions,
  type ParsedArguments,
  type ParsedValues,
  type ParseSettings,
} from "./parse-options.ts";
import { UnknownOption, type SpellingSettings } from "./spell-out.ts";

export const helpOption = { help: { type: "boolean", short: "h", help: "Show help" } } as const;

/** Parses the words that follow the command `path`, and explains an unknown option. */
export async function parseLevel(
  path: readonly string[],
  words: readonly string[],
  definitions: OptionDefinitions,
  settings: ParseSettings,
): Promise<ParsedArguments> {
  try {
    return await parseOptions(words, { ...definitions, ...helpOption }, settings);
  } catch (error) {
    if (!(error instanceof UnknownOption)) throw error;
    const { option } = error;
    const { didYouMean } = await import("../../system/suggest.ts");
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
  /** With the options of the groups above it. A group, if the line names none of its commands. */
  readonly target: AnyCommand;
}

interface CallSettings extends Omit<SpellingSettings, "stopAtPositional"> {
  /** End at a group whose command is not named, even if it has a default. */
  readonly stopsAtGroup?: boolean;
}

/** Follows `words` down to the subcommand that they name, and parses its options. Runs nothing. */
export async function parseCall(
  path: readonly string[],
  command: AnyCommand,
  words: readonly string[],
  settings: CallSettings,
  inherited: { definitions?: OptionDefinitions; values?: ParsedValues } = {},
): Promise<CommandCall> {
  const isGroup = "subcommands" in command;
  const definitions = optionsOf(command, inherited.definitions);
  const { values, positionals, rest } = await parseLevel(path, words, definitions, {
    stopAtPositional: isGroup || command.stopsAtArgument,
    continuesSpec:
      !isGroup && command.arguments?.includes("SPEC")
        ? (settings.continuesSpec ?? (async () => false))
        : undefined,
    inherited: inherited.values,
    warn: settings.warn,
  });
  const unnamed = isGroup && !settings.stopsAtGroup ? command.defaultSubcommand : undefined;
  const name = values.help ? undefined : (rest.at(0) ?? unnamed);
  if (isGroup && name !== undefined) {
    const subcommand = await findSubcommand(command, path, name);
    return parseCall([...path, name], subcommand, rest.slice(1), settings, { definitions, values });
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

/** In `cairo -ft` it is the variant, as in Spack. In `zlib -lv`, which has no such variant, it is options. */
async function continuesSpec(
  context: CommandContext,
  word: string,
  spec: readonly string[],
): Promise<boolean> {
  const { hasVariant, lastPackageIn } = await import("../../operations/query/names-variant.ts");
  const name = lastPackageIn(spec.join(" "));
  if (name === undefined) return false;
  if (await hasVariant(await openContext(context), name, word.slice(1))) return true;
  context.terminal.note(
    `Taking ${word} for an option, as ${name} has no variant ${word.slice(1)}.`,
  );
  return false;
}

/** Runs `command`, or the subcommand that `words` name, and returns the exit status. */
export async function dispatch(
  path: readonly string[],
  command: AnyCommand,
  words: readonly string[],
  context: CommandContext,
): Promise<number> {
  const { terminal } = context;
  // Before parsing, so that a wrong command line is reported as JSON too.
  terminal.isForJson = words.find((word) => word === "--json" || word === "--") === "--json";
  const call = await parseCall(path, command, words, {
    warn: terminal.warn,
    continuesSpec: (word, spec) => continuesSpec(context, word, spec),
  });
  terminal.isForJson = call.options.json === true;
  if (!call.options.help) {
    const runnable = runnableCommand(call);
    return (await runnable.run(call, await openContext(context, runnable))) ?? 0;
  }
  const { commandHelp } = await import("./help/command-help.ts");
  terminal.print(await commandHelp(call.path, call.target, terminal));
  return 0;
}
