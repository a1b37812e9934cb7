import { usageError } from "../system/errors.ts";
import { commandNames } from "./command-names.build-time.ts";
import type { AnyCommand, CommandGroup } from "./command.ts";

async function unknown(
  kind: string,
  name: string,
  known: readonly string[],
  help: string,
): Promise<never> {
  const { didYouMean } = await import("../system/suggest.ts");
  throw usageError(
    `There is no ${kind} "${name}".`,
    didYouMean(name, known) ?? `\`${help}\` lists them.`,
  );
}

export async function loadCommand(name: string): Promise<AnyCommand> {
  if (!commandNames.includes(name)) return unknown("command", name, commandNames, "tspack help");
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
  const parent = path.join(" ");
  return (
    match?.[1] ??
    unknown(`${parent} command`, name, Object.keys(group.subcommands), `tspack ${parent} --help`)
  );
}
