import { expect, test } from "vitest";
import { parseLog } from "../../src/build/parse-log.ts";

test.each([
  ["src/a.c:3:9: warning: unused variable", "warning", { file: "src/a.c", line: 3 }],
  [`a.c:3: warning: unused text " error: x"`, "warning", { file: "a.c", line: 3 }],
  ["a.c:4:1: error: unused [-Werror=unused]", "error", { file: "a.c", line: 4 }],
  ["a.cu(12): warning #177-D: unused", "warning", { file: "a.cu", line: 12 }],
  [
    "CMake Warning (dev) at CMakeLists.txt:7 (add):",
    "warning",
    { file: "CMakeLists.txt", line: 7 },
  ],
  ["Makefile:2: *** missing separator.  Stop.", "error", { file: "Makefile", line: 2 }],
  ["configure: WARNING: no docs", "warning", undefined],
  ["error[E0425]: cannot find value", "error", undefined],
  ["10%\r\u001b[31mFAILED:\u001b[0m a.o", "error", undefined],
])("reads %j", (line, severity, source) => {
  expect(parseLog(`start\n${line}\n`)).toMatchObject([{ severity, source, line: 2 }]);
});

test("passes over flags, file names, probes and quoted code", () => {
  const lines = [
    "cc -Werror -c error.c warning.c",
    "checking for error: no",
    `  12 | puts(" error: x");`,
  ];
  expect(parseLog(lines.join("\n"))).toEqual([]);
});
