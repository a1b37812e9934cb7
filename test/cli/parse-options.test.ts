import { expect, test } from "vitest";
import { parseOptions } from "../../src/cli/parse-options.ts";

const definitions = {
  long: { type: "boolean", short: "l", help: "" },
  variants: { type: "boolean", short: "v", help: "" },
  missing: { type: "boolean", short: "m", help: "" },
  jobs: { type: "integer", short: "j", help: "" },
  tag: { type: "list", help: "" },
  cdash: { type: "string", help: "", unsupported: "warn" },
} as const;

function parse(line: string, warnings: string[] = []) {
  return parseOptions(line.split(" "), definitions, {
    takesSpecs: true,
    warn: (text) => warnings.push(text),
  });
}

test("options may come before or after a spec", () => {
  const { values, positionals } = parse("-j4 --tag a hdf5 -lv --tag=b");
  expect(values).toMatchObject({
    jobs: 4,
    long: true,
    variants: true,
    missing: false,
    tag: ["a", "b"],
  });
  expect(positionals).toEqual(["hdf5"]);
});

test("a disabled variant is not taken for options", () => {
  expect(parse("hdf5 -mpi -java").positionals).toEqual(["hdf5", "-mpi", "-java"]);
});

test("what follows -- is left alone", () => {
  expect(parse("hdf5 -- ls -l --long").rest).toEqual(["ls", "-l", "--long"]);
});

test("bad values are usage errors", () => {
  expect(() => parse("-j four")).toThrow('-j takes a whole number, not "four".');
  expect(() => parse("--jobs")).toThrow("--jobs needs a value.");
});

test("an option that tspack does not act on is named", () => {
  const warnings: string[] = [];
  parse("--cdash x hdf5", warnings);
  expect(warnings).toEqual(["tspack does not act on Spack's option --cdash."]);
});
