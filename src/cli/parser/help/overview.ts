import { globalOptions } from "../../options/global.ts";
import { HELP_GROUPS } from "../command.ts";
import { listedCommands } from "../load-command.ts";
import { layOut, paragraphs, table, withOptions, type Row, type Screen } from "./layout.ts";

const FIRST_STEPS: readonly Row[] = [
  ["tspack list lapack", "Search the recipes"],
  ["tspack spec fftw+openmp", "See what would be built"],
  ["tspack install fftw+openmp", "Build it"],
  ["tspack load fftw", "Use it in this shell"],
  ["tspack env create myproject", "Start a set of packages"],
];

/** `added` holds the commands that config adds, by the title of their section. */
export async function overviewHelp(
  screen: Screen,
  added: Readonly<Record<string, readonly Row[]>> = {},
): Promise<string> {
  const commands = await listedCommands();

  const groups = HELP_GROUPS.map((title): [string, readonly Row[]] => [
    title,
    commands
      .filter(([, { group }]) => group === title)
      .map(([name, { summary }]) => [name, summary]),
  ]);
  return paragraphs(
    "Usage: tspack [OPTIONS] COMMAND ...",
    ...[...groups, ...Object.entries(added)].map(([title, rows]) => table(title, rows, screen)),
    layOut(screen, (page) => withOptions(page, globalOptions)),
    table("Examples", FIRST_STEPS, screen),
    "`tspack help COMMAND` describes a command, and `tspack help --spec` a spec.",
  );
}
