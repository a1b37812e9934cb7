import { appendFileSync } from "node:fs";
import { expect, test } from "vitest";
import { jobFailure } from "../../src/install/slurm/job-failure.ts";
import { JobFolder } from "../../src/install/slurm/job-folder.ts";
import { JobReader } from "../../src/install/slurm/job-reader.ts";
import { resourceChooser, sbatchOptions } from "../../src/install/slurm/job-resources.ts";
import { testConfig } from "../support/config.ts";
import { makeNode } from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const chooserFor = (slurm: string) =>
  resourceChooser(
    testConfig({ "config.yaml": `config:\n  slurm:\n${slurm}` }),
    (node, virtual) => node.name === "mpich" && virtual.name === "mpi",
  );

test("of the entries that match a package the first wins, and options add up", () => {
  const choose = chooserFor(`
    time: 1:00
    cpus: 2
    options: [--nice=5]
    packages:
      "mpich@4:": {cpus: 16, options: [--exclusive]}
      mpi: {cpus: 8, memory: 4G}`);
  const optionsOf = (label: string) => sbatchOptions(choose(makeNode(label))).join(" ");
  expect(optionsOf("mpich@4.1")).toBe(
    "--time=1:00 --mem=4G --cpus-per-task=16 --nice=5 --exclusive",
  );
  expect(optionsOf("mpich@3")).toBe("--time=1:00 --mem=4G --cpus-per-task=8 --nice=5");
  expect(optionsOf("zlib")).toBe("--time=1:00 --cpus-per-task=2 --nice=5");
});

test("a key that is no spec is refused with its line", () => {
  expect(() => chooserFor("    packages:\n      'a ]': {cpus: 1}")).toThrow(
    expect.objectContaining({ source: expect.objectContaining({ line: 4 }) }),
  );
});

test("a journal's line counts once it is whole, and a torn one is passed over", () => {
  const folder = new JobFolder(temporaryDirectory());
  const reader = new JobReader(folder, "7");
  expect(reader.entries()).toEqual([]);
  appendFileSync(folder.journalPath("7"), '{"activity":"é"}\n{"acti');
  expect(reader.entries()).toEqual([{ activity: "é" }]);
  appendFileSync(folder.journalPath("7"), 'vity":"build"}\n{"act\0\0\n');
  folder.record("7", { warning: "late" });
  expect(reader.entries()).toEqual([{ activity: "build" }, { warning: "late" }]);
});

test("Slurm's reason comes before the job's own, and a job without a log points to the store", () => {
  const job = (state: string) => ({ id: "7", state, reason: "None", nodes: "n1", directory: "/" });
  const error = { code: "PROCESS_FAILED", message: "Command exited with status 137" };
  const ending = { status: "failed", seconds: 1, error } as const;
  expect(
    jobFailure("llvm", { id: "7", job: job("OUT_OF_MEMORY"), ending, hasLog: true }),
  ).toMatchObject({
    message: "Slurm job 7 on n1 ran out of memory (OUT_OF_MEMORY).",
    hint: expect.stringContaining("config:slurm:packages:llvm:memory"),
  });
  const silent = { id: "7", ending: undefined, hasLog: false };
  expect(jobFailure("llvm", { ...silent, job: job("FAILED") }).hint).toContain(
    "compute nodes can write",
  );
  expect(jobFailure("llvm", { ...silent, job: undefined }).message).toContain("has left the queue");
});
