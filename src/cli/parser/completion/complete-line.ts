/* Completion reads a line with the parser that would run it, so the two cannot disagree. */
import { splitShellWords } from "../../../shell/split-words.ts";
import { globalOptions, settingsFrom, type GlobalOptions } from "../../options/global.ts";
import { commandNames } from "../command-names.build-time.ts";
import { valueName, type CommandContext, type OptionDefinitions } from "../command.ts";
import { helpOption, parseCall, parseLevel, type CommandCall } from "../dispatch.ts";
import {
  listedCommands,
  listedSubcommands,
  loadCommand,
  type NamedCommand,
} from "../load-command.ts";
import { MissingValue } from "../spell-out.ts";
import { plain, withPrefix, type Candidate, type Candidates } from "./candidate.ts";
import { completeValue } from "./complete-value.ts";

/** Their specs are about what is in the store. */
const ABOUT_INSTALLED =
  /^(abi|analyze|buildcache push|deprecate|diff|find|gc|load|logs|mark|module|outdated|test|uninstall|unload|verify|view)\b(?!-)/;

const ignore = (): void => {};

const described = (commands: readonly NamedCommand[]): Candidate[] =>
  commands.map(([text, { summary }]) => ({ text, about: summary }));

function optionCandidates(options: OptionDefinitions = {}): Candidate[] {
  return Object.entries<OptionDefinitions[string]>({ ...options, ...helpOption })
    .filter(([, { unsupported }]) => !unsupported)
    .flatMap(([name, { short, help }]) =>
      [`--${name}`, ...(short ? [`-${short}`] : [])].map((text) => ({ text, about: help })),
    );
}

async function commandCandidates(context: CommandContext): Promise<Candidate[]> {
  const builtIn = described(await listedCommands());
  try {
    const { aliasesOf, extensionsOf, extensionSummary } = await import("../added-commands.ts");
    return [
      ...builtIn,
      ...[...aliasesOf(context)].map(([text, about]) => ({ text, about })),
      ...[...extensionsOf(context)].map(([text, file]) => ({
        text,
        about: extensionSummary(file),
      })),
    ];
  } catch {
    return builtIn;
  }
}

async function completeArgument(
  context: CommandContext,
  { path, target, options, positionals }: CommandCall,
  word: string,
): Promise<Candidates> {
  if (word.startsWith("-")) return optionCandidates(target.options);
  if ("subcommands" in target) return described(await listedSubcommands(target));
  const operands = target.arguments?.split(" ") ?? [];
  const repeated = operands.findIndex((operand) => operand.includes("..."));
  const position = repeated < 0 ? positionals.length : Math.min(positionals.length, repeated);
  if (position >= operands.length) return [];
  const isInstalled =
    ABOUT_INSTALLED.test(path.join(" ")) || Boolean(options.installed || options.installDir);
  const kind = operands[position].replace(/[[\].]/g, "");
  const before = positionals.slice(position);
  return completeValue(context, { kind, word, path, before, isInstalled });
}

async function completeWord(
  start: CommandContext,
  before: readonly string[],
  word: string,
): Promise<Candidates> {
  let context = start;
  try {
    const settings = { stopAtPositional: true, warn: ignore };
    const { values, rest } = await parseLevel([], before, globalOptions, settings);
    context = { ...start, settings: settingsFrom(values as GlobalOptions) };
    if (rest.length === 0)
      return word.startsWith("-")
        ? optionCandidates(globalOptions)
        : await commandCandidates(context);
    if (rest[0] === "help" && !word.startsWith("-"))
      return await completeWord(context, rest.slice(1), word);
    const [name, ...words] = commandNames.includes(rest[0])
      ? rest
      : (await import("../added-commands.ts")).expandAlias(context, rest);
    if (!commandNames.includes(name) || words.includes("--")) return "files";
    const call = await parseCall([name], await loadCommand(name), words, {
      warn: ignore,
      stopsAtGroup: true,
    });
    return await completeArgument(context, call, word);
  } catch (error) {
    if (!(error instanceof MissingValue)) throw error;
    const { optionName, definition } = error;
    if (definition.choices) return plain(definition.choices);
    return completeValue(context, { kind: valueName(optionName, definition), word });
  }
}

/** `line` runs up to the cursor. A line with a mistake in it is an error, as when it is run. */
export async function completeLine(
  context: CommandContext,
  line: string,
): Promise<{ word: string; candidates: Candidates }> {
  // With a letter added, the word at the cursor is there even when it is empty.
  const words = splitShellWords(`${line}_`);
  const word = words.pop()?.slice(0, -1) ?? "";
  const before = words.slice(words.findIndex((each) => !/^\w+=/.test(each)) + 1);
  const [, option, value] = /^(--[^=]+)=(.*)$/.exec(word) ?? [];
  if (option === undefined) return { word, candidates: await completeWord(context, before, word) };
  const values = await completeWord(context, [...before, option], value);
  return { word, candidates: values === "files" ? values : withPrefix(`${option}=`, values) };
}
