/* yargs' engine reads every command line. All of yargs takes longer to load than a query may. */
import parse from "yargs-parser/browser";
import { usageError } from "../../system/errors.ts";
import type { OptionDefinition, OptionDefinitions } from "./command.ts";
import { spellOut, unmarked, type SpellingSettings } from "./spell-out.ts";

export type ParsedValues = Record<string, boolean | string | number | string[] | undefined>;

export interface ParseSettings extends SpellingSettings {
  /** Values parsed at the level above. */
  readonly inherited?: ParsedValues;
}

export interface ParsedArguments {
  readonly values: ParsedValues;
  readonly positionals: string[];
  /** What follows `--`, or the first positional with `stopAtPositional`. */
  readonly rest: string[];
}

/** Values and arguments are the user's text: `3.10` is no number, and `a.b` no path of keys. */
const CONFIGURATION = {
  "boolean-negation": false,
  "camel-case-expansion": false,
  "dot-notation": false,
  "greedy-arrays": false,
  "parse-numbers": false,
  "parse-positional-numbers": false,
};

function checked(
  name: string,
  { type, choices, minimum = 0 }: OptionDefinition,
  text: string,
): string | number {
  if (choices && !choices.includes(text))
    throw usageError(`--${name} cannot be "${text}".`, `Use ${choices.join(", ")}.`);
  if (type !== "integer") return text;
  if (!/^\d+$/.test(text)) throw usageError(`--${name} takes a whole number, not "${text}".`);
  if (Number(text) < minimum) throw usageError(`--${name} must be at least ${minimum}.`);
  return Number(text);
}

export async function parseOptions(
  words: readonly string[],
  definitions: OptionDefinitions,
  settings: ParseSettings,
): Promise<ParsedArguments> {
  const { spelled, rest } = await spellOut(words, definitions, settings);
  const names = Object.keys(definitions);
  const parsed = parse(spelled, {
    boolean: names.filter((name) => definitions[name].type === "boolean"),
    array: names.filter((name) => definitions[name].type !== "boolean"),
    configuration: CONFIGURATION,
  });
  const values: ParsedValues = { ...settings.inherited };
  for (const [name, definition] of Object.entries(definitions)) {
    const key = parse.camelCase(name);
    if (definition.type === "boolean") {
      values[key] ||= Boolean(parsed[name]);
      continue;
    }
    const given = ((parsed[name] ?? []) as string[]).map((text) =>
      checked(name, definition, unmarked(text)),
    );
    if (definition.type === "list")
      values[key] = [...((values[key] ?? []) as string[]), ...(given as string[])];
    else values[key] = given.at(-1) ?? values[key];
  }
  return { values, positionals: (parsed._ as string[]).map(unmarked), rest };
}
