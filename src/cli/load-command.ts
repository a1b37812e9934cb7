import { usageError } from "../system/errors.ts";
import { commandNames } from "./command-names.build-time.ts";
import type { AnyCommand, CommandGroup, OptionDefinitions } from "./command.ts";

export type NamedCommand = readonly [name: string, command: AnyCommand];

/** Says that the command `path` has none called `name`, and what may have been meant. */
export async function refuseUnknownCommand(
  path: readonly string[],
  name: string,
  known: readonly string[],
): Promise<never> {
  (await import("./absent-commands.ts")).refuseAbsentCommand([...path, name]);
  const { didYouMean } = await import("../system/suggest.ts");
  throw usageError(
    `There is no ${[...path, "command"].join(" ")} "${name}".`,
    didYouMean(name, known) ?? `\`${["tspack help", ...path].join(" ")}\` lists them.`,
  );
}

export async function loadCommand(name: string): Promise<AnyCommand> {
  if (!commandNames.includes(name))
    return refuseUnknownCommand([], name, namesOf(await listedCommands()));
  const module = (await import(`./commands/${name}.ts`)) as { default: AnyCommand };
  return module.default;
}

export async function findSubcommand(
  group: CommandGroup,
  path: readonly string[],
  name: string,
): Promise<AnyCommand> {
  const match = Object.entries(group.subcommands).find(
    ([key, { aliases }]) => key === name || aliases?.includes(name),
  );
  return match?.[1] ?? refuseUnknownCommand(path, name, namesOf(listedSubcommands(group)));
}

export const namesOf = (commands: readonly NamedCommand[]): string[] =>
  commands.map(([name]) => name);

const isListed = ([, { hidden }]: NamedCommand): boolean => !hidden;

/** The commands that users are told of. It loads them all. */
export async function listedCommands(): Promise<NamedCommand[]> {
  const loading = commandNames.map(async (name) => [name, await loadCommand(name)] as const);
  return (await Promise.all(loading)).filter(isListed);
}

export function listedSubcommands(command: AnyCommand): NamedCommand[] {
  return "subcommands" in command ? Object.entries(command.subcommands).filter(isListed) : [];
}

/** `command` and all below it, each with the options that it takes from its groups. */
export function commandTree(
  path: readonly string[],
  command: AnyCommand,
): { path: readonly string[]; command: AnyCommand }[] {
  const below = listedSubcommands(command).flatMap(([name, subcommand]) =>
    commandTree([...path, name], {
      ...subcommand,
      options: optionsOf(subcommand, command.options),
    }),
  );
  return [{ path, command }, ...below];
}

/** A command's own options come first, and their names and letters win over those of its group. */
export function optionsOf(
  command: AnyCommand,
  inherited: OptionDefinitions = {},
): OptionDefinitions {
  const own = command.options ?? {};
  const letters = Object.values(own).map(({ short }) => short);
  const others = Object.entries(inherited)
    .filter(([name]) => !Object.hasOwn(own, name))
    .map(
      ([name, option]) =>
        [name, letters.includes(option.short) ? { ...option, short: undefined } : option] as const,
    );
  return { ...own, ...Object.fromEntries(others) };
}
