/* What Spack's command lines have and yargs cannot know: `hdf5 -mpi`, `--keep-st` and `-Cfolder`. */
import { TspackError, usageError, type Warn } from "../../system/errors.ts";
import type { OptionDefinition, OptionDefinitions } from "./command.ts";

export interface SpellingSettings {
  /** Leave everything from the first positional on in `rest`, for a subcommand. */
  readonly stopAtPositional?: boolean;
  /** For a command that takes specs: whether a word like `-ft`, which follows `spec`, is part of it. */
  readonly continuesSpec?: (word: string, spec: readonly string[]) => Promise<boolean>;
  readonly warn: Warn;
}

export class UnknownOption extends Error {
  constructor(readonly option: string) {
    super(`unknown option ${option}`);
  }
}

export class MissingValue extends TspackError {
  constructor(
    spelling: string,
    readonly optionName: string,
    readonly definition: OptionDefinition,
  ) {
    super("USAGE", `${spelling} needs a value.`, { exitCode: 2 });
  }
}

type Entry = [name: string, definition: OptionDefinition];
type Given = [entry: Entry, spelling: string, attached: string | undefined];

/** No argument can hold a NUL. After one, yargs takes no text for an option, a boolean or a quotation. */
const MARK = "\0";
export const unmarked = (text: string): string => text.slice(MARK.length);

function longOption(entries: readonly Entry[], word: string): Given {
  const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  const exact = entries.filter(([own, { aliases }]) => own === name || aliases?.includes(name));
  // Scripts written for Spack may abbreviate, as Python's option parser allows.
  const matches = exact.length > 0 ? exact : entries.filter(([own]) => own.startsWith(name));
  if (matches.length !== 1) throw new UnknownOption(`--${name}`);
  return [matches[0], `--${name}`, attached];
}

function shortOptions(entries: readonly Entry[], word: string): Given[] {
  const [spelling, more] = [word.slice(0, 2), word.slice(2)];
  const entry = entries.find(([, { short }]) => short === word[1]);
  if (!entry) throw new UnknownOption(spelling);
  if (entry[1].type !== "boolean" || entry[1].joinsArgument)
    return [[entry, spelling, more.replace(/^=/, "") || undefined]];
  return [[entry, spelling, undefined], ...(more ? shortOptions(entries, `-${more}`) : [])];
}

/** Whether a word could be options, as `-y`, `-lv` and `-j4` could and `-shared` could not. */
function mayBeOptions(entries: readonly Entry[], word: string): boolean {
  const [first, second] = [...word.slice(1)].map(
    (letter) => entries.find(([, { short }]) => short === letter)?.[1],
  );
  if (!first) return false;
  if (word.length === 2) return true;
  if (first.type === "integer") return /^-.\d+$/.test(word);
  return word.length === 3 && first.type === "boolean" && !!second && !word.includes("h");
}

/** Writes each option as `--name` or `--name=VALUE`, and marks each value and argument as text. */
export async function spellOut(
  words: readonly string[],
  definitions: OptionDefinitions,
  { stopAtPositional, continuesSpec, warn }: SpellingSettings,
): Promise<{ spelled: string[]; rest: string[] }> {
  const entries = Object.entries(definitions);
  const pending = [...words];
  const positionals: string[] = [];

  function spell([[name, definition], spelling, attached]: Given): string[] {
    if (definition.unsupported === "refuse")
      throw usageError(`tspack does not support Spack's option ${spelling}.`, "Leave it out.");
    if (definition.unsupported) warn(`tspack does not act on Spack's option ${spelling}.`);
    if (definition.type === "boolean") {
      if (attached === undefined) return [`--${name}`];
      if (definition.joinsArgument) return [`--${name}`, MARK + attached];
      throw usageError(`${spelling} takes no value.`);
    }
    const value = attached ?? (definition.type === "optional" ? "" : pending.shift());
    if (value === undefined) throw new MissingValue(spelling, name, definition);
    return [`--${name}=${MARK}${value}`];
  }

  const isInSpec = async (word: string): Promise<boolean> =>
    continuesSpec !== undefined &&
    positionals.length > 0 &&
    (!mayBeOptions(entries, word) || (await continuesSpec(word, positionals)));

  const spelled: string[] = [];
  for (let word = pending.shift(); word !== undefined && word !== "--"; word = pending.shift()) {
    if (word.startsWith("--")) spelled.push(...spell(longOption(entries, word)));
    else if (/^-./.test(word) && !(await isInSpec(word)))
      spelled.push(...shortOptions(entries, word).flatMap(spell));
    else if (stopAtPositional) return { spelled, rest: [word, ...pending] };
    else {
      positionals.push(word);
      spelled.push(MARK + word);
    }
  }
  return { spelled, rest: pending };
}
