import type { Context } from "../../context/context.ts";
import type { globalOptions } from "../options/global.ts";
import type { Terminal } from "../output/terminal.ts";

export interface OptionDefinition {
  /** "list" may be repeated; "optional" takes a value only as `--name=VALUE`, and is "" without. */
  readonly type: "boolean" | "string" | "integer" | "list" | "optional";
  readonly help: string;
  readonly short?: string;
  /** Other long spellings. */
  readonly aliases?: readonly string[];
  /** What help calls the value. */
  readonly value?: string;
  readonly choices?: readonly string[];
  /** For an integer. */
  readonly minimum?: number;
  /** For a boolean that says what the argument is: `--env=NAME` then means `--env NAME`. */
  readonly joinsArgument?: boolean;
  /** A Spack option that tspack does not act on: say so and go on, or say so and stop. */
  readonly unsupported?: "warn" | "refuse";
}

/** Keyed by long name, such as "keep-stage". */
export type OptionDefinitions = Readonly<Record<string, OptionDefinition>>;

type Text<Option> = Option extends { choices: readonly (infer Choice)[] } ? Choice : string;

interface ValueByType<Option> {
  boolean: boolean;
  string: Text<Option> | undefined;
  optional: Text<Option> | undefined;
  integer: number | undefined;
  list: Text<Option>[];
}

type CamelCase<Name> = Name extends `${infer First}-${infer Rest}`
  ? `${First}${Capitalize<CamelCase<Rest>>}`
  : Name & string;

/** Keyed in camel case, such as "keepStage", so that an operation can take them as they are. */
export type OptionValues<Options extends OptionDefinitions> = {
  readonly [Name in keyof Options as CamelCase<Name>]: ValueByType<
    Options[Name]
  >[Options[Name]["type"]];
};

/** A context with what only the command line has. */
export interface CommandContext extends Context {
  readonly terminal: Terminal;
  readonly options: OptionValues<typeof globalOptions>;
}

export interface Invocation<Options extends OptionDefinitions> {
  /** The command's name after those of its groups, such as ["env", "create"]. */
  readonly path: readonly string[];
  readonly options: OptionValues<Options>;
  readonly positionals: readonly string[];
  /** The words after `--`, for a command with `takesCommand`. */
  readonly command: readonly string[];
}

/** In the order in which help shows them. */
export const HELP_GROUPS = [
  "Build and install",
  "Find and use",
  "Look around",
  "Environments",
  "Recipes",
  "Share",
  "Configure",
  "Administer",
] as const;

export type HelpGroup = (typeof HELP_GROUPS)[number];

interface Described {
  readonly summary: string;
  /** For top-level commands. */
  readonly group?: HelpGroup;
  /** Other names of a subcommand, such as "rm". */
  readonly aliases?: readonly string[];
  /** Left out of help, completion and the command reference. */
  readonly hidden?: boolean;
  readonly description?: string;
  readonly examples?: readonly string[];
}

export interface Command<Options extends OptionDefinitions = OptionDefinitions> extends Described {
  readonly options?: Options;
  /**
   * The positional arguments, which are counted from this: "NAME [PATH]", "SPEC...", "[SPEC...]".
   * Where it holds "SPEC", a word like `-shared` after the first one is a variant, not an option.
   */
  readonly arguments?: string;
  readonly takesCommand?: boolean;
  /** Whether all words from the first argument on are arguments, as those of a script are. */
  readonly stopsAtArgument?: boolean;
  /** Whether it changes the store, an environment, config or a cache, and so stops at config that it would ignore. */
  readonly changes?: boolean;
  /** Returns the exit status, or nothing for 0. */
  run(
    invocation: Invocation<Options>,
    context: CommandContext,
  ): Promise<number | void> | number | void;
}

export interface CommandGroup extends Described {
  /** Accepted before the subcommand's name and after it; the subcommand receives them. */
  readonly options?: OptionDefinitions;
  /** In the order of help. Each is loaded on its own, so that one command pays for no other. */
  readonly subcommands: Readonly<Record<string, LoadCommand>>;
  /** The subcommand that runs when none is named. */
  readonly defaultSubcommand?: string;
}

export type AnyCommand = Command | CommandGroup;
export type LoadCommand = () => Promise<{ readonly default: AnyCommand }>;

export function defineCommand<const Options extends OptionDefinitions = Record<never, never>>(
  command: Command<Options>,
): Command {
  return command as Command;
}

export function defineGroup(group: CommandGroup): CommandGroup {
  return group;
}

/** What help and completion call the value of an option. */
export function valueName(name: string, { type, value, choices }: OptionDefinition): string {
  const lastWord = name.replace(/.*-/, "").toUpperCase();
  return value ?? choices?.join("|") ?? (type === "integer" ? "N" : lastWord);
}
