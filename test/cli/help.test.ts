import { expect, test } from "vitest";
import { renderCommandReference } from "../../scripts/render-command-reference.ts";
import { examplesOf } from "../../src/cli/parser/help/command-help.ts";
import { SPEC_SYNTAX } from "../../src/cli/parser/help/spec-syntax.ts";
import { commandTree, listedCommands } from "../../src/cli/parser/load-command.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { readPage } from "../support/manual.ts";

const commands = await listedCommands();
const tree = await commandTree(commands);

test("the command reference is up to date", async () => {
  const advice = "Run: node scripts/run-ts.js scripts/command-reference.ts";
  expect(readPage("docs/commands.md") === (await renderCommandReference()), advice).toBe(true);
});

test("every command has a group and an example", async () => {
  for (const [name, command] of commands) {
    expect(command.group, name).toBeDefined();
    expect(await examplesOf(command), name).not.toEqual([]);
  }
});

test("every query has --json", () => {
  const QUERY =
    /^(arch|compilers|dependen\w+|diff|extensions|find|graph|info|list|location|maintainers|outdated|providers|spec|tags|versions|why)$| (blame|check|find|get|grep|hash|info|list|loads|results|root|scopes|show|source|status)$/;
  const WRITES_FILES = ["compiler find", "env loads", "external find"];
  const lacking = tree
    .filter(({ command }) => !command.options?.json)
    .map(({ path }) => path.join(" "))
    .filter((name) => QUERY.test(name) && !WRITES_FILES.includes(name));
  expect(lacking).toEqual([]);
});

test("no two options of a command share a letter", () => {
  const clashes = tree.flatMap(({ path, command: { options = {} } }) => {
    const letters = Object.values(options).flatMap(({ short }) => short ?? []);
    return new Set(letters).size === letters.length ? [] : path.join(" ");
  });
  expect(clashes).toEqual([]);
});

test("the specs in `help --spec` parse", () => {
  const specs = Object.values(SPEC_SYNTAX).flatMap((rows) => rows.map(([spec]) => spec));
  for (const spec of specs.filter((text) => !text.endsWith(".json")))
    expect(() => parseSpec(spec), spec).not.toThrow();
});
