/* The commands that `config:aliases` and `config:extensions` add. Built-in ones always win. */
import { readdirSync, statSync, type Stats } from "node:fs";
import { basename, join } from "node:path";
import { configOf } from "../../context/config.ts";
import { oncePerContext } from "../../context/context.ts";
import { splitShellWords } from "../../shell/split-words.ts";
import { formatLocation, TspackError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";
import { runInForeground } from "../run-in-foreground.ts";
import { commandNames } from "./command-names.build-time.ts";
import type { CommandContext } from "./command.ts";
import { listedCommands, namesOf, refuseUnknownCommand } from "./load-command.ts";

const LARGEST_SCRIPT = 1 << 20;

export function aliasesOf(context: CommandContext): Map<string, string> {
  const aliases = Object.entries(configOf(context).get("config").aliases ?? {});
  return new Map(aliases.filter(([name]) => !commandNames.includes(name)));
}

/** As in a shell, what an alias stands for is not expanded again. */
export function expandAlias(context: CommandContext, [name, ...rest]: readonly string[]): string[] {
  const text = aliasesOf(context).get(name);
  const words = text === undefined ? [name] : splitShellWords(text);
  if (words.length > 0) return [...words, ...rest];
  throw new TspackError("INVALID_CONFIG", `The alias "${name}" is empty.`, {
    source: configOf(context).sourceOf(["config", "aliases", name]),
    hint: "Give it a command, such as `find -lv`.",
  });
}

const statusOf = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

function commandsIn(folder: string): (readonly [name: string, file: string])[] {
  return readdirSync(folder).flatMap((entry) => {
    const file = join(folder, entry);
    const status = statusOf(file);
    if (!/^[a-z\d][\w-]*(\.\w+)?$/i.test(entry) || !status?.isFile()) return [];
    if (entry.endsWith(".py")) return [[basename(entry, ".py").replaceAll("_", "-"), file]];
    return status.mode & 0o111 ? [[entry.replace(/\.\w+$/, ""), file]] : [];
  });
}

/** The file of each command. An extension `spack-NAME` has them in `NAME/cmd`, as in Spack. */
export const extensionsOf = oncePerContext((context): Map<string, string> => {
  const config = configOf(context);
  const commands = (config.get("config").extensions ?? []).flatMap((_, position) => {
    const key = ["config", "extensions", position];
    const root = config.pathAt(key) ?? "";
    const name = basename(root).replace(/^t?spack-/, "");
    const folders = [name, name.replaceAll("-", "_"), ""].map((each) => join(root, each, "cmd"));
    const folder =
      statusOf(root)?.isDirectory() && folders.find((each) => statusOf(each)?.isDirectory());
    if (folder) return commandsIn(folder);
    const source = config.sourceOf(key);
    const place = source ? `${formatLocation(source)}: ` : "";
    context.reporter.warn(`${place}Skipping an extension: there is no folder ${folders[0]}.`);
    return [];
  });
  // Of two with one name, the first counts.
  return new Map(commands.filter(([name]) => !commandNames.includes(name)).reverse());
});

/** From a line such as `description = "..."`, which may be a comment. Nothing is run. */
export function extensionSummary(file: string): string {
  const text = statSync(file).size > LARGEST_SCRIPT ? "" : readText(file);
  return /^(?:# *|\/\/ *)?description *= *(["'])(.+)\1/m.exec(text)?.[2] ?? file;
}

/** Runs the extension that `words` name, and returns its exit status. */
export async function runExtension(
  context: CommandContext,
  [name, ...words]: readonly string[],
): Promise<number> {
  const file = extensionsOf(context).get(name);
  if (file === undefined) {
    const added = [...aliasesOf(context).keys(), ...extensionsOf(context).keys()];
    return refuseUnknownCommand([], name, [...namesOf(await listedCommands()), ...added]);
  }
  const { runPython, variablesForScript } = await import("../run-python.ts");
  if (file.endsWith(".py")) return runPython(context, "extension", [file, ...words]);
  return runInForeground([file, ...words], variablesForScript(context));
}
