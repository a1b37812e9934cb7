import { usageError } from "../../system/errors.ts";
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
  const { didYouMean } = await import("../../system/suggest.ts");
  throw usageError(
    `There is no ${[...path, "command"].join(" ")} "${name}".`,
    didYouMean(name, known) ?? `\`${["tspack help", ...path].join(" ")}\` lists them.`,
  );
}

export async function loadCommand(name: string): Promise<AnyCommand> {
  if (!commandNames.includes(name))
    return refuseUnknownCommand([], name, namesOf(await listedCommands()));
  const module = (await import(`../commands/${name}.ts`)) as { default: AnyCommand };
  return module.default;
}

export async function findSubcommand(
  group: CommandGroup,
  path: readonly string[],
  name: string,
): Promise<AnyCommand> {
  if (Object.hasOwn(group.subcommands, name)) return (await group.subcommands[name]()).default;
  const all = await listedSubcommands(group);
  const match = all.find(([, { aliases }]) => aliases?.includes(name));
  return match?.[1] ?? refuseUnknownCommand(path, name, namesOf(all));
}

export const namesOf = (commands: readonly NamedCommand[]): string[] =>
  commands.map(([name]) => name);

const isListed = ([, { hidden }]: NamedCommand): boolean => !hidden;

/** The commands that users are told of. It loads them all. */
export async function listedCommands(): Promise<NamedCommand[]> {
  const loading = commandNames.map(async (name) => [name, await loadCommand(name)] as const);
  return (await Promise.all(loading)).filter(isListed);
}

export async function listedSubcommands(command: AnyCommand): Promise<NamedCommand[]> {
  const loading = Object.entries("subcommands" in command ? command.subcommands : {}).map(
    async ([name, load]) => [name, (await load()).default] as const,
  );
  return (await Promise.all(loading)).filter(isListed);
}

/** `commands` and all below them, each with the options that it takes from its groups. */
export async function commandTree(
  commands: readonly NamedCommand[],
  above: { path: readonly string[]; options?: OptionDefinitions } = { path: [] },
): Promise<{ path: readonly string[]; command: AnyCommand }[]> {
  const branches = commands.map(async ([name, own]) => {
    const [path, options] = [[...above.path, name], optionsOf(own, above.options)];
    const below = await commandTree(await listedSubcommands(own), { path, options });
    return [{ path, command: { ...own, options } }, ...below];
  });
  return (await Promise.all(branches)).flat();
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
