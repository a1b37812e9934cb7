import type { Argv } from "yargs";
import type { Paint } from "../../../system/paint.ts";
import { valueName, type OptionDefinitions } from "../command.ts";

/** A terminal, or a stand-in for one. */
export interface Screen {
  readonly paint: Paint;
  readonly columns: number;
}

export type Row = readonly [term: string, meaning: string];

declare module "yargs" {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface Argv<T = {}> {
    /** yargs has it since 17.7, but its type declarations lack it. */
    usageConfiguration(settings: { "hide-types": boolean }): Argv<T>;
  }
}

const WIDEST_LINE = 100;

/** yargs lays the help out. It reads no arguments here, and loads only for help. */
export async function layOut(
  { columns, paint }: Screen,
  describe: (page: Argv) => Argv,
  titles: Record<string, string> = {},
): Promise<string> {
  const { default: yargs } = await import("yargs/yargs");
  const headings = Object.entries({
    Commands: "Commands",
    Options: "Options",
    Examples: "Examples",
    ...titles,
  });
  const page = yargs([])
    .scriptName("")
    .help(false)
    .version(false)
    .locale("en")
    .updateStrings(
      Object.fromEntries(headings.map(([own, title]) => [`${own}:`, paint("bold", `${title}:`)])),
    )
    .usageConfiguration({ "hide-types": true })
    .wrap(Math.min(columns, WIDEST_LINE));
  return (await describe(page).getHelp()).replace(/ +$/gm, "").trim();
}

/** Terms and their meanings in two columns, below a title. */
export function table(title: string, rows: readonly Row[], screen: Screen): Promise<string> {
  const examples = rows.map(
    ([term, meaning]) => [screen.paint("cyan", term), meaning] as [string, string],
  );
  return layOut(screen, (page) => page.example(examples), { Examples: title });
}

export const paragraphs = async (...parts: (string | Promise<string>)[]): Promise<string> =>
  (await Promise.all(parts)).filter(Boolean).join("\n\n");

/** Adds the options that tspack acts on. yargs shows no value's name, so that is part of the key. */
export function withOptions(page: Argv, options: OptionDefinitions = {}): Argv {
  for (const [name, option] of Object.entries(options).filter(([, one]) => !one.unsupported)) {
    const { type, short, help } = option;
    const value = valueName(name, option);
    const suffix = type === "boolean" ? "" : type === "optional" ? `[=${value}]` : ` ${value}`;
    page.option(name + suffix, { alias: short, describe: help });
  }
  return page;
}
