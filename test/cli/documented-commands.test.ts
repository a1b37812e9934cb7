import { describe, expect, test } from "vitest";
import { globalOptions } from "../../src/cli/options/global.ts";
import { commandNames } from "../../src/cli/parser/command-names.build-time.ts";
import { parseCall, parseLevel, runnableCommand } from "../../src/cli/parser/dispatch.ts";
import { commandTree, loadCommand } from "../../src/cli/parser/load-command.ts";
import { messageOf } from "../../src/system/errors.ts";
import {
  codeBlocks,
  codeSpans,
  manualPages,
  readPage,
  showsOutput,
  stepsOf,
  tspackCalls,
} from "../support/manual.ts";

const PLACEHOLDER = /^([A-Z]|\.\.\.|…)/;
/** Running text may leave out arguments and values, but must not name what does not exist. */
const MISNAMED = /has no option|There is no (?!.*"([A-Z]|\.\.\.|…))/;

async function problemWith(words: string[]): Promise<string | undefined> {
  const warn = (message: string) => {
    throw new Error(message);
  };
  try {
    const { rest } = await parseLevel([], words, globalOptions, { stopAtPositional: true, warn });
    if (rest.length === 0 || PLACEHOLDER.test(rest[0])) return undefined;
    const call = await parseCall([rest[0]], await loadCommand(rest[0]), rest.slice(1), { warn });
    if (!call.options.help) runnableCommand(call);
    return undefined;
  } catch (error) {
    return `tspack ${words.join(" ")}: ${messageOf(error)}`;
  }
}

async function problemsIn(code: string[]): Promise<string[]> {
  const problems = await Promise.all(code.flatMap(tspackCalls).map(problemWith));
  return problems.filter((problem) => problem !== undefined);
}

test.for(manualPages)("the option tables accept the commands in %s", async (page) => {
  const markdown = readPage(page);
  // Blocks that are run may use aliases and extensions, and may show mistakes.
  const blocks = codeBlocks(markdown).filter(({ marks }) => !marks.includes("run"));
  expect(await problemsIn(blocks.flatMap(stepsOf).map(({ code }) => code))).toEqual([]);
  const mentions = await problemsIn(codeSpans(markdown));
  expect(mentions.filter((problem) => MISNAMED.test(problem))).toEqual([]);
});

test.for(commandNames)("the option tables accept the examples in the help of %s", async (name) => {
  const tree = await commandTree([[name, await loadCommand(name)]]);
  expect(await problemsIn(tree.flatMap(({ command }) => command.examples ?? []))).toEqual([]);
});

describe("the check itself", () => {
  test("finds every call in shell code", () => {
    const code = `X=1 tspack find -l 'a b' > out # tspack no
      . "$(tspack location -r)/setup" && bin/tspack repo update [NAME] [--tag T | --branch B]`;
    expect(tspackCalls(code)).toEqual([
      ["find", "-l", "a b"],
      ["repo", "update", "NAME", "--tag", "T", "--branch", "B"],
      ["location", "-r"],
    ]);
  });

  test("refuses unknown commands and options, ignored options and missing arguments", async () => {
    const lines = ["fnid", "find --lung", "env craete", "--stacktrace find", "env", "why"];
    expect(await problemsIn(lines.map((line) => `tspack ${line}`))).toHaveLength(lines.length);
  });

  test("compares output line by line, in order", () => {
    expect(showsOutput(["a … (c)", "e"], "a  b (c)\nd\ne")).toBe(true);
    expect(showsOutput(["e", "d"], "d\ne")).toBe(false);
    expect(showsOutput(["a"], "a b")).toBe(false);
  });
});
