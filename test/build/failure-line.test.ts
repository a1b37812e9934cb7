import { execaSync } from "execa";
import { describe, expect, test } from "vitest";
import { failureLine } from "../../src/build/failure-line.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const causeIn = (lines: string[]) => lines[failureLine(lines, 0) ?? -1];

describe.runIf(hasTools("make", "cc"))("of a real make", () => {
  test.each([
    ["an ignored command", "\t-cc -c probe.c\n\tcc -c real.c", /^real.c:1:.*error/],
    ["silent commands", "\t-@cc -c probe.c\n\t@cc -c real.c", /^real.c:1:.*error/],
    ["|| true", "\t@cc -c probe.c || true\n\t@cc -c real.c", /^real.c:1:.*error/],
    ["an ignored make", "\t-$(MAKE) probe.o\n\tcc -c real.c", /^real.c:1:.*error/],
    ["an error in a header", "\t-cc -c probe.c\n\tcc -c includes.c", /^real.h:1:.*error/],
    ["a link", "\t-cc -c probe.c\n\tcc -o app links.c", /undefined reference to .absent/],
    ["a command that says nothing", "\t-cc -c probe.c\n\tfalse", /\*\*\* \[.*all\] Error 1/],
    ["a missing rule", "\t-cc -c probe.c\n\t$(MAKE) absent", /No rule to make target/],
  ])("the cause is found after %s", (_, recipe, cause) => {
    const cwd = temporaryDirectory({
      Makefile: `all:\n${recipe}\n`,
      "probe.c": "#error probe\n",
      "real.c": "#error first\n#error second\n",
      "real.h": "#error first\n",
      "includes.c": '#include "real.h"\n#error second\n',
      "links.c": "int absent(void);\nint main(void) { return absent(); }\n",
    });
    const options = { cwd, reject: false, env: { LC_ALL: "C" } } as const;
    const { stdout } = execaSync("sh", ["-c", "make 2>&1"], options);
    expect(causeIn(stdout.split("\n"))).toMatch(cause);
  });
});

test("parallel jobs are told apart by their targets", () => {
  const [real, probe] = ["src/real.c:1:1: error: real", "probe.c:1:1: error: probe"];
  const ignored = "make: [Makefile:2: probe.o] Error 1 (ignored)";
  const stop = "make: *** [Makefile:4: obj/real.c.o] Error 1";
  const silent = "make: [Makefile:6: clean] Error 1 (ignored)";
  for (const lines of [
    [real, probe, ignored, stop],
    [real, probe, stop, ignored],
    [probe, real, ignored, stop],
    [real, stop, probe, ignored],
    [real, silent, stop],
  ])
    expect(causeIn(lines)).toBe(real);
});

test("configure's last word counts, and no error of a wrapper after make's", () => {
  const configure = ["./configure: 9: file: not found", "checking x", "configure: error: no x"];
  expect(causeIn(configure)).toBe(configure[2]);
  const wrapped = ["a.c:1:1: error: no", "make: *** [a.o] Error 1", "RuntimeError: make failed"];
  expect(causeIn(wrapped)).toBe(wrapped[0]);
  expect(causeIn([...wrapped, "make: *** [all] Error 2"])).toBe(wrapped[0]);
});
