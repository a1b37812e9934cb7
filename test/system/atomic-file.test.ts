import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { writeFileAtomic } from "../../src/system/atomic-file.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const isRoot = process.getuid?.() === 0;

function openForTest(path: string, flags: string | number): number {
  const descriptor = fs.openSync(path, flags);
  onTestFinished(() => fs.closeSync(descriptor));
  return descriptor;
}

test("a pipe is written to, and stays a pipe", () => {
  const pipe = join(temporaryDirectory(), "pipe");
  execFileSync("mkfifo", [pipe]);
  const reader = openForTest(pipe, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  writeFileAtomic(pipe, "report");
  expect(fs.readFileSync(reader, "utf8")).toBe("report");
  expect(fs.lstatSync(pipe).isFIFO()).toBe(true);
});

test("pieces that share their memory arrive whole, in a file and at a descriptor", () => {
  function* pieces() {
    const space = Buffer.alloc(2);
    for (const letter of "abc") yield space.fill(letter);
  }
  const folder = temporaryDirectory({ log: "" });
  writeFileAtomic(join(folder, "file"), pieces);
  writeFileAtomic(`/dev/fd/${openForTest(join(folder, "log"), "a")}`, pieces);
  expect(fs.readFileSync(join(folder, "file"), "utf8")).toBe("aabbcc");
  expect(fs.readFileSync(join(folder, "log"), "utf8")).toBe("aabbcc");
});

test("a device keeps its place and its mode", () => {
  // Root could replace the machine's own, and so gets a copy.
  const device = isRoot ? join(temporaryDirectory(), "null") : "/dev/null";
  if (isRoot) execFileSync("cp", ["-a", "/dev/null", device]);
  const { ino, mode } = fs.lstatSync(device);
  writeFileAtomic(device, "secret", { mode: 0o600 });
  expect(fs.lstatSync(device)).toMatchObject({ ino, mode });
});

test("a link to a descriptor, as /dev/stdout is, adds to the file that is open there", () => {
  const folder = temporaryDirectory({ log: "before\n" });
  const descriptor = openForTest(join(folder, "log"), "a");
  fs.symlinkSync(`/dev/fd/${descriptor}`, join(folder, "stdout"));
  writeFileAtomic(join(folder, "stdout"), "report\n");
  fs.writeSync(descriptor, "after\n");
  expect(fs.readFileSync(join(folder, "log"), "utf8")).toBe("before\nreport\nafter\n");
});

test("a link stays one, whether or not its file exists yet", () => {
  const folder = temporaryDirectory({ "real/scope/.keep": "" });
  fs.symlinkSync("real/scope", join(folder, "scope"));
  fs.symlinkSync("../kept.yaml", join(folder, "scope/config.yaml"));
  for (const text of ["first", "second"]) {
    writeFileAtomic(join(folder, "scope/config.yaml"), text);
    expect(fs.readFileSync(join(folder, "real/kept.yaml"), "utf8")).toBe(text);
  }
});

test("a folder and a circle of links are refused", () => {
  const folder = temporaryDirectory();
  fs.symlinkSync("circle", join(folder, "circle"));
  expect(() => writeFileAtomic(folder, "text")).toThrow(/EISDIR/);
  expect(() => writeFileAtomic(join(folder, "circle"), "text")).toThrow(/ELOOP/);
  expect(fs.readdirSync(folder)).toEqual(["circle"]);
});

test.runIf(isRoot)("another user's file stays theirs, unless it is given a mode of its own", () => {
  const file = join(temporaryDirectory({ file: "old" }), "file");
  fs.chownSync(file, 1234, 5678);
  fs.chmodSync(file, 0o640);
  writeFileAtomic(file, "edited");
  expect(fs.statSync(file)).toMatchObject({ uid: 1234, gid: 5678, mode: 0o100640 });
  writeFileAtomic(file, "secret", { mode: 0o600 });
  expect(fs.statSync(file)).toMatchObject({ uid: 0, mode: 0o100600 });
});
