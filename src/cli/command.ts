import type { Context } from "./context.ts";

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
  /** For a boolean that says what the argument is: `--env=NAME` then means `--env NAME`. */
  readonly joinsArgument?: boolean;
  /** A Spack option that tspack does not act on: say so and go on, or say so and stop. */
  readonly unsupported?: "warn" | "refuse";
}

/** Keyed by long name, such as "keep-stage". */
export type OptionDefinitions = Readonly<Record<string, OptionDefinition>>;

interface ValueByType {
  boolean: boolean;
  string: string | undefined;
  optional: string | undefined;
  integer: number | undefined;
  list: string[];
}

export type OptionValues<Options extends OptionDefinitions> = {
  readonly [Name in keyof Options]: ValueByType[Options[Name]["type"]];
};

export interface Invocation<Options extends OptionDefinitions> {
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
  /** Returns the exit status, or nothing for 0. */
  run(invocation: Invocation<Options>, context: Context): Promise<number | void> | number | void;
}

export interface CommandGroup extends Described {
  /** Accepted before the subcommand's name and after it; the subcommand receives them. */
  readonly options?: OptionDefinitions;
  readonly subcommands: Readonly<Record<string, AnyCommand>>;
  /** The subcommand that runs when none is named. */
  readonly defaultSubcommand?: string;
}

export type AnyCommand = Command | CommandGroup;

export function defineCommand<const Options extends OptionDefinitions = Record<never, never>>(
  command: Command<Options>,
): Command {
  return command;
}

export function defineGroup(group: CommandGroup): CommandGroup {
  return group;
}
