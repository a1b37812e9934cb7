import { expect, test } from "vitest";
import { excerptOf } from "../../src/build/log-excerpt.ts";

const noise = Array.from({ length: 50 }, (_, index) => `cc -c error${index}.c -Wno-error=vla`);
const errorsIn = (lines: string[]) =>
  excerptOf(lines.join("\n")).flatMap(({ text, isError }) => (isError ? text : []));

test.each([
  "a.c:1:10: fatal error: b.h: No such file or directory",
  "configure: error: zlib not found",
  "CMake Error at CMakeLists.txt:3 (find_package):",
  "/usr/bin/ld: a.o: undefined reference to `f'",
  "/usr/bin/ld: cannot find -lz",
  "Error: Symbol 'x' at (1) has no IMPLICIT type",
  "meson.build:1:0: ERROR: Dependency not found",
  "sh: 1: bison: not found",
  "make[2]: *** [Makefile:9: all] Error 1",
])("finds %s", (line) => {
  expect(errorsIn([...noise, line, ...noise])).toEqual([line]);
});

test("passes over earlier phases, probes and ignored failures", () => {
  const earlier = ["x.c:1: error: a probe", "==> a: Executing phase: 'build'"];
  const harmless = ["checking for error: no", "make: *** [clean] Error 1 (ignored)"];
  expect(errorsIn([...earlier, ...harmless, ...noise])).toEqual([]);
});

test("stays short, with the first errors and the end", () => {
  const errors = Array.from(
    { length: 5000 },
    (_, index) => `a.c:${index}: error: ${"x".repeat(900)}`,
  );
  const excerpt = excerptOf([...errors, "the end"].join("\n"));
  expect(excerpt.length).toBeLessThan(20);
  expect(excerpt[0].text).toMatch(/^a.c:0: error: x{300,400}\.\.\.$/);
  expect(excerpt.at(-1)).toEqual({ number: 5001, text: "the end", isError: false });
});
