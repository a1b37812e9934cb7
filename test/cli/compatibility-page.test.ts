/* `npx vitest run test/cli/compatibility-page -u` writes the page's tables anew. */
import { readFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { globalOptions } from "../../src/cli/options/global.ts";
import { ABSENT_COMMANDS } from "../../src/cli/parser/absent-commands.ts";
import { commandNames } from "../../src/cli/parser/command-names.build-time.ts";
import type { AnyCommand, OptionDefinitions } from "../../src/cli/parser/command.ts";
import { findSubcommand, loadCommand } from "../../src/cli/parser/load-command.ts";
import { UNSUPPORTED_KEYS } from "../../src/config/unsupported-keys.ts";
import { packageRoot } from "../../src/system/package-root.ts";

const PAGE = `${packageRoot}/docs/spack-compatibility.md`;
const codes = (words: readonly string[]) => words.map((word) => `\`${word}\``).join(", ");

/** Joins the rows that differ only in their first cell. */
function merged(rows: string[][]): string[][] {
  const names = new Map<string, string[]>();
  for (const [name, ...rest] of rows) {
    const key = JSON.stringify(rest);
    names.set(key, [...(names.get(key) ?? []), name]);
  }
  return [...names].map(([key, group]) => [group.join(", "), ...JSON.parse(key)]);
}

function optionRow(label: string, options: OptionDefinitions = {}): string[][] {
  const cells = ["warn", "refuse"].map((kind) =>
    codes(
      Object.keys(options).flatMap((name) =>
        options[name].unsupported === kind ? `--${name}` : [],
      ),
    ),
  );
  return cells.some(Boolean) ? [[label, ...cells]] : [];
}

async function optionRows(path: string, command: AnyCommand): Promise<string[][]> {
  const rows = optionRow(codes([path]), command.options);
  for (const [name, load] of Object.entries("subcommands" in command ? command.subcommands : {}))
    rows.push(...(await optionRows(`${path} ${name}`, (await load()).default)));
  return rows;
}

async function tables(): Promise<Record<string, string[][]>> {
  const commands = await Promise.all(commandNames.map(loadCommand));
  return {
    Commands: Object.entries(ABSENT_COMMANDS).map(([name, advice]) => [codes([name]), advice]),
    Options: [
      ...optionRow("Before the command", globalOptions),
      ...(
        await Promise.all(commands.map((command, at) => optionRows(commandNames[at], command)))
      ).flat(),
    ],
    "Config keys": UNSUPPORTED_KEYS.map(({ key, harmless = [], advice = "" }) => [
      codes([key]),
      codes(harmless),
      advice,
    ]),
  };
}

test("the page lists what the product's tables mark as unsupported", async () => {
  let page = readFileSync(PAGE, "utf8");
  for (const [title, rows] of Object.entries(await tables())) {
    const table = new RegExp(`(\\n## ${title}\\n.*?\\n\\| *-[^\\n]*\\n)(?:\\|[^\\n]*\\n)*`, "s");
    expect(page).toMatch(table);
    const lines = merged(rows).map((cells) => `| ${cells.join(" | ")} |\n`);
    page = page.replace(table, (_, head) => head + lines.join(""));
  }
  const style = { ...(await resolveConfig(PAGE)), filepath: PAGE };
  await expect(await format(page, style)).toMatchFileSnapshot(PAGE);
});

test.for(Object.keys(ABSENT_COMMANDS))("`%s` is absent, and is called Spack's", async (name) => {
  const [first, second] = name.split(" ");
  const loading = loadCommand(first).then((command) =>
    "subcommands" in command && second ? findSubcommand(command, [first], second) : command,
  );
  await expect(loading).rejects.toThrow(`Spack's command \`${name}\``);
});
