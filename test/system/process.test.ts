import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Jobserver } from "../../src/system/jobserver.ts";
import { captureProcess, runProcess } from "../../src/system/process.ts";
import { isRunning } from "../support/processes.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("output keeps its order, and /dev/stderr can be opened", async () => {
  let output = "";
  const script = "echo 1; echo 2 > /dev/stderr; echo 3; echo 4 >&2";
  await runProcess("sh", ["-c", script], { onOutput: (bytes) => (output += bytes) });
  expect(output).toBe("1\n2\n3\n4\n");
});

test("a failure names the command, its status and its last words", async () => {
  await expect(captureProcess("sh", ["-c", "echo why >&2; exit 3"])).rejects.toThrow(
    "Command exited with status 3: sh -c 'echo why >&2; exit 3'\nwhy",
  );
  await expect(runProcess("no-such-program", [])).rejects.toMatchObject({
    code: "PROGRAM_NOT_FOUND",
  });
});

test("a daemon that holds the output open does not hold up its starter", async () => {
  const { stdout } = await captureProcess("sh", ["-c", "sleep 100 & echo $!"]);
  expect(process.kill(Number(stdout))).toBe(true);
});

describe.runIf(hasTools("ps", "setsid"))("aborting", () => {
  test("ends children in other groups and sessions too", async () => {
    const controller = new AbortController();
    let ids: number[] = [];
    const script = "sleep 100 & a=$!; setsid sleep 100 & echo $$ $a $!; wait";
    const running = runProcess("sh", ["-c", script], {
      signal: controller.signal,
      onOutput(bytes) {
        ids = String(bytes).split(" ").map(Number);
        controller.abort(new Error("stop"));
      },
    });
    await expect(running).rejects.toThrow("stop");
    expect(ids.map(isRunning)).toEqual([false, false, false]);
  });
});

describe.runIf(hasTools("make"))("the jobserver", () => {
  test("bounds the jobs of several makes together", async () => {
    const cwd = temporaryDirectory({
      Makefile: "all: a b c d e f\n%:\n\t@echo + >> trace; sleep 0.15; echo - >> trace\nall: ;\n",
    });
    const jobserver = new Jobserver(4);
    onTestFinished(() => jobserver.close());
    const variables = { PATH: process.env.PATH, ...jobserver.variables("inherited") };
    expect([jobserver.tryAcquire(), jobserver.tryAcquire()]).toEqual([true, true]);
    const makes = await Promise.all(
      [1, 2].map(() => captureProcess("make", [], { cwd, variables })),
    );
    expect(makes.map(({ stderr }) => stderr)).toEqual(["", ""]);
    let running = 0;
    const marks = readFileSync(join(cwd, "trace"), "utf8").trim().split("\n");
    expect(Math.max(...marks.map((mark) => (running += mark === "+" ? 1 : -1)))).toBe(4);
    expect([1, 2, 3].map(() => jobserver.tryAcquire())).toEqual([true, true, false]);
  });
});
