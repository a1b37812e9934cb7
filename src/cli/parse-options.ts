/*
 * General option parsers cannot tell the variant in `hdf5 -mpi` from three options, and yargs alone
 * takes longer to start than a whole query may.
 */
import { TspackError, usageError, type Warn } from "../system/errors.ts";
import type { OptionDefinition, OptionDefinitions } from "./command.ts";

export type ParsedValues = Record<string, boolean | string | number | string[] | undefined>;

export interface ParseSettings {
  /** Leave everything from the first positional on in `rest`, for a subcommand. */
  readonly stopAtPositional?: boolean;
  readonly takesSpecs?: boolean;
  /** Values parsed at the level above. */
  readonly inherited?: ParsedValues;
  readonly warn: Warn;
}

export interface ParsedArguments {
  readonly values: ParsedValues;
  readonly positionals: string[];
  /** What follows `--`, or the first positional with `stopAtPositional`. */
  readonly rest: string[];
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

function findLong(entries: readonly Entry[], word: string): Entry {
  const exact = entries.find(([name, { aliases }]) => name === word || aliases?.includes(word));
  if (exact) return exact;
  // Scripts written for Spack may abbreviate, as Python's option parser allows.
  const abbreviated = entries.filter(([name]) => name.startsWith(word));
  if (abbreviated.length === 1) return abbreviated[0];
  throw new UnknownOption(`--${word}`);
}

/** Whether a word with one dash, met after the start of a spec, is meant as options. */
function isShortOptions(entries: readonly Entry[], word: string): boolean {
  const [first, second] = [...word.slice(1)].map(
    (letter) => entries.find(([, { short }]) => short === letter)?.[1],
  );
  if (!first) return false;
  if (word.length === 2) return true;
  if (first.type === "integer") return /^-.\d+$/.test(word);
  return word.length === 3 && first.type === "boolean" && !!second && !word.includes("h");
}

function convert(spelling: string, definition: OptionDefinition, text: string): string | number {
  if (definition.choices && !definition.choices.includes(text)) {
    throw usageError(`${spelling} cannot be "${text}".`, `Use ${definition.choices.join(", ")}.`);
  }
  if (definition.type !== "integer") return text;
  if (!/^\d+$/.test(text)) throw usageError(`${spelling} takes a whole number, not "${text}".`);
  return Number(text);
}

export function parseOptions(
  words: readonly string[],
  definitions: OptionDefinitions,
  settings: ParseSettings,
): ParsedArguments {
  const entries = Object.entries(definitions);
  const values: ParsedValues = { ...settings.inherited };
  for (const [name, { type }] of entries) {
    values[name] ??= type === "boolean" ? false : type === "list" ? [] : undefined;
  }
  const pending = [...words];
  const positionals: string[] = [];

  function take([name, definition]: Entry, spelling: string, attached: string | undefined): void {
    if (definition.unsupported === "refuse") {
      throw usageError(`tspack does not support Spack's option ${spelling}.`, "Leave it out.");
    }
    if (definition.unsupported) settings.warn(`tspack does not act on Spack's option ${spelling}.`);
    if (definition.type === "boolean") {
      if (attached !== undefined) {
        if (!definition.joinsArgument) throw usageError(`${spelling} takes no value.`);
        positionals.push(attached);
      }
      values[name] = true;
    } else if (definition.type === "optional" && attached === undefined) {
      values[name] = "";
    } else {
      const text = attached ?? pending.shift();
      if (text === undefined) throw new MissingValue(spelling, name, definition);
      const value = convert(spelling, definition, text);
      values[name] = definition.type === "list" ? [...(values[name] as string[]), text] : value;
    }
  }

  function takeShortOptions(word: string): void {
    for (let index = 1; index < word.length; index++) {
      const entry = entries.find(([, { short }]) => short === word[index]);
      if (!entry) throw new UnknownOption(`-${word[index]}`);
      const takesValue = entry[1].type !== "boolean" || entry[1].joinsArgument;
      const attached = takesValue
        ? word.slice(index + 1).replace(/^=/, "") || undefined
        : undefined;
      take(entry, `-${word[index]}`, attached);
      if (takesValue) return;
    }
  }

  for (let word = pending.shift(); word !== undefined && word !== "--"; word = pending.shift()) {
    const insideSpec = settings.takesSpecs && positionals.length > 0;
    if (word.startsWith("--")) {
      const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
      take(findLong(entries, name), `--${name}`, attached);
    } else if (/^-./.test(word) && (!insideSpec || isShortOptions(entries, word))) {
      takeShortOptions(word);
    } else if (settings.stopAtPositional) {
      return { values, positionals, rest: [word, ...pending] };
    } else {
      positionals.push(word);
    }
  }
  return { values, positionals, rest: pending };
}
