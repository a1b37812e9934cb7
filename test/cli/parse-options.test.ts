import { expect, test } from "vitest";
import { parseOptions } from "../../src/cli/parser/parse-options.ts";

const definitions = {
  long: { type: "boolean", short: "l", help: "" },
  variants: { type: "boolean", short: "v", help: "" },
  missing: { type: "boolean", short: "m", help: "" },
  jobs: { type: "integer", short: "j", minimum: 1, help: "" },
  "keep-stage": { type: "boolean", help: "" },
  tag: { type: "list", help: "" },
  cdash: { type: "string", help: "", unsupported: "warn" },
} as const;

function parse(line: string | string[], warnings: string[] = []) {
  return parseOptions(typeof line === "string" ? line.split(" ") : line, definitions, {
    continuesSpec: async (word, spec) => word === "-lm" && spec[0] === "cairo",
    warn: (text) => warnings.push(text),
  });
}

test("options may come before or after a spec", async () => {
  const { values, positionals } = await parse("-j4 --tag a hdf5 -lv --tag=b --keep-st");
  expect(values).toEqual({
    jobs: 4,
    long: true,
    variants: true,
    missing: false,
    tag: ["a", "b"],
    keepStage: true,
  });
  expect(positionals).toEqual(["hdf5"]);
});

test("a disabled variant is not taken for options", async () => {
  expect((await parse("hdf5 -mpi -java")).positionals).toEqual(["hdf5", "-mpi", "-java"]);
  expect(await parse("cairo -lm")).toMatchObject({
    positionals: ["cairo", "-lm"],
    values: { long: false },
  });
});

test.for([
  "3.10",
  "true",
  "-x",
  "--long",
  "",
  "'a'",
  '"a b"',
  "a=b",
  "a.b",
  "0x10",
  "a\nb",
  "__proto__",
])("the value %j stays as it is", async (text) => {
  expect((await parse(["--tag", text, `--tag=${text}`])).values.tag).toEqual([text, text]);
});

test("an argument after a switch is not its value", async () => {
  expect(await parse("--long false 1.10")).toMatchObject({
    values: { long: true },
    positionals: ["false", "1.10"],
  });
});

test("what follows -- is left alone", async () => {
  expect((await parse("hdf5 -- ls -l --long")).rest).toEqual(["ls", "-l", "--long"]);
});

test("bad values are usage errors", async () => {
  await expect(parse("-j four")).rejects.toThrow('--jobs takes a whole number, not "four".');
  await expect(parse("-j 0")).rejects.toThrow("--jobs must be at least 1.");
  await expect(parse("--jobs")).rejects.toThrow("--jobs needs a value.");
});

test("an option that tspack does not act on is named", async () => {
  const warnings: string[] = [];
  await parse("--cdash x hdf5", warnings);
  expect(warnings).toEqual(["tspack does not act on Spack's option --cdash."]);
});
