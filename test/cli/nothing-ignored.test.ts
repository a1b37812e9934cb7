/* An option or key that is accepted, and that no code names again, would be ignored in silence. */
import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import parse from "yargs-parser";
import { globalOptions } from "../../src/cli/options/global.ts";
import { commandTree, listedCommands } from "../../src/cli/parser/load-command.ts";
import { optionsOf, type Shape } from "../../src/config/schema.ts";
import { SECTION_SCHEMAS } from "../../src/config/sections.ts";
import { packageRoot } from "../../src/system/package-root.ts";

const sourceOf = (...patterns: string[]) =>
  globSync(patterns, { cwd: packageRoot, absolute: true })
    .map((file) => readFileSync(file, "utf8"))
    .join("\n");

test("each option is read, or is marked as unsupported", async () => {
  const code = sourceOf("src/{cli,operations,install}/**/*.ts").replace(
    /("?[\w-]+"?): \{\s*type: /g,
    "",
  );
  const names = new Set(code.match(/(?<=[."{,] ?|^ *)[\w-]+(?=[^\w ]| [}=?&|!]|$)/gm));
  const commands = await commandTree(await listedCommands());
  const tables = [globalOptions, ...commands.map(({ command }) => command.options ?? {})];
  const accepted = tables
    .flatMap((table) => Object.entries(table))
    .filter(([, option]) => !("unsupported" in option) && !option.help.endsWith("(the default)"))
    .map(([name]) => name);
  const grep = commands.find(({ path }) => path.join(" ") === "pkg grep")?.command.options ?? {};
  // grep is passed its options as a family.
  expect(accepted.filter((name) => !names.has(parse.camelCase(name)) && !(name in grep))).toEqual(
    [],
  );
});

const keysOf = (shape: Shape): string[] =>
  optionsOf(shape).flatMap((one) => {
    if (one.kind === "list") return keysOf(one.item);
    if (one.kind !== "map") return [];
    const inner = [...Object.values(one.fields), ...(one.rest ? [one.rest] : [])];
    return [...Object.keys(one.fields), ...inner.flatMap(keysOf)];
  });

test("each config key is read, or is listed as unsupported", () => {
  const names = new Set(sourceOf("src/**/*.ts", "!src/config/schemas").match(/[\w-]+/g));
  const keys = Object.values(SECTION_SCHEMAS).flatMap(keysOf);
  // The names of a pipeline's rules are put together from the kinds of job.
  expect(keys.filter((key) => !names.has(key) && !/-job(-remove)?$/.test(key))).toEqual([]);
});
