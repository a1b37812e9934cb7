import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { SHELLS } from "../../src/shell/quote.ts";
import { shellCode } from "../../src/shell/shell-code.ts";
import { hasTools } from "../support/requirements.ts";
import { parseEnvironment, REAL_SHELLS } from "../support/shells.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const pieces = [
  ..."'\"\\`$!#&|;<>(){}[]*?~^%=:, \t\n\r-ab/é日😀\u001b\u0001\u007f",
  "$(id)",
  "\\\n",
  "%self",
];
const values = [
  ...["", "=ls", "a:=ls", "~", "a:~", "%self", "-n", "!!", "a  b", "ends\\", "\n", "a\n\n"],
  ...fc.sample(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 24 }), {
    seed: 2,
    numRuns: 400,
  }),
  ...fc.sample(fc.string({ unit: "grapheme", maxLength: 12 }), { seed: 3, numRuns: 50 }),
];
const wanted = Object.fromEntries(values.map((value, index) => [`V${index}`, value]));

const READERS = {
  sh: [". ./code", 'eval "$(cat code)"'],
  fish: ["source code", "cat code | source"],
  csh: ["source code", 'eval "`cat code`"'],
};

describe.each(REAL_SHELLS)("$program", ({ program, flags, syntax }) => {
  test.runIf(hasTools(program)).each(READERS[syntax])("any value survives %s", (reader) => {
    const code = shellCode(syntax, { GONE: "x" }, wanted);
    const cwd = temporaryDirectory({ code, script: `${reader}\nenv -0\n` });
    const env = { PATH: process.env.PATH, HOME: cwd, LANG: "C.UTF-8", GONE: "x" };
    const output = execFileSync(program, [...flags, "script"], { cwd, env, encoding: "utf8" });
    const received = parseEnvironment(output);
    expect(received).toMatchObject(wanted);
    expect(received).not.toHaveProperty("GONE");
  });
});

test("only changes are written, in Spack's forms", () => {
  const [before, after] = [
    { A: "1", B: "2" },
    { A: "1", C: "/my tools" },
  ];
  expect(SHELLS.map((shell) => shellCode(shell, before, after))).toEqual([
    "unset B;\nexport C='/my tools';\n",
    "unsetenv B;\nsetenv C '/my tools';\n",
    "set -e B;\nset -gx C '/my tools';\n",
  ]);
});

test.each([{ "A;reboot": "x" }, { A: "x\0y" }])("%j is refused", (after) => {
  expect(() => shellCode("sh", {}, after)).toThrow(/cannot set the variable/);
});

test("a value that Node could not decode is not written back damaged", () => {
  expect(() => shellCode("sh", { PATH: "/caf\uFFFD" }, { PATH: "/a:/caf\uFFFD" })).toThrow(
    /not UTF-8/,
  );
});
