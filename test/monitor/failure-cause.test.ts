import { expect, test } from "vitest";
import { failureCause } from "../../src/monitor/failure-cause.ts";
import { at, failing, makeBuild } from "../support/monitor-records.ts";

test.each([
  [
    "/tmp/stage/src/a.c:12:5: error: 'x' undeclared\nmake: *** [all] Error 1",
    "error: 'x' undeclared",
  ],
  [
    "FAILED: a.o\ncc -c a.c\na.c:1:10: fatal error: z.h: No such file",
    "fatal error: z.h: No such file",
  ],
  [
    "/usr/bin/ld: a.c:(.text+0x9): undefined reference to `f'\ncollect2: error: ld returned 1",
    "undefined reference to `f'",
  ],
  [
    "CMake Error at CMakeLists.txt:7 (message):\n  Could NOT find MPI\n",
    "CMake Error (message): Could NOT find MPI",
  ],
  ["Traceback (most recent call last):\n  File x\nKeyError: 'a'", "KeyError: 'a'"],
  ["error: cannot write /home/me/store/lib/a.so", "error: cannot write …/a.so"],
  ["make: *** [all] Error 1", "make: *** [all] Error 1"],
  ["a.c:1:1: error: probe\nmake: [a.o] Error 1 (ignored)\nb.c:1:1: error: real", "error: real"],
  [
    "a.c:1:1: error: probe\nslurmstepd-n1: error: *** JOB 2 ON n1 CANCELLED AT 2026-03-01T05:25:35 DUE TO TIME LIMIT ***",
    "JOB CANCELLED DUE TO TIME LIMIT",
  ],
  ["nothing that looks wrong", "make exited with 2."],
])("%j is grouped as %j", (output, failure) => {
  expect(failureCause(makeBuild("a", failing("build", output)))).toMatchObject({
    phase: "build",
    failure,
  });
});

test("errors that an earlier phase survived are not the cause", () => {
  const build = makeBuild("a", failing("build", "probe.c:1:1: error: expected"));
  const phases = [{ name: "post-install", status: "failed", startedAt: at(0) } as const];
  expect(failureCause({ ...build, phases, error: "The hook failed." }).cause).toBe(
    "The hook failed.",
  );
});
