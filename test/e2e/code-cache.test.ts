import { chownSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

let sandbox: Sandbox;
beforeEach(() => {
  sandbox = new Sandbox();
  sandbox.env.XDG_CACHE_HOME = sandbox.path("cache");
});
afterEach(() => sandbox.remove());

/** Each file of compiled code, with its inode, which changes when the file is written. */
function cachedFiles() {
  const folder = sandbox.path("cache/tspack/code");
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".v8"))
    .map((name) => join(folder, name));
  return new Map(paths.map((path) => [path, statSync(path).ino]));
}

it.each(["find", "spec demo-orbit"])("compiles `%s` once", async (line) => {
  const words = line.split(" ");
  const cold = await sandbox.tspack(...words);
  const files = cachedFiles();
  expect(files.size).toBeGreaterThan(1);
  expect(await sandbox.tspack(...words)).toBe(cold);
  expect(cachedFiles()).toEqual(files);
});

it("adds to a command's code when a run needs more of it", async () => {
  await sandbox.tspack("env", "list");
  const before = cachedFiles().size;
  await sandbox.tspack("env", "create", "one");
  expect(cachedFiles().size).toBeGreaterThan(before);
  expect(await sandbox.tspack("env", "list")).toContain("one");
});

it.each([
  ["empty", () => Buffer.alloc(0)],
  ["cut short", (bytes: Buffer) => bytes.subarray(0, 1000)],
  ["all zeros", (bytes: Buffer) => Buffer.alloc(bytes.length)],
])("replaces files that a crash left %s", async (_, damage) => {
  const expected = await sandbox.tspack("arch");
  const files = cachedFiles();
  for (const path of files.keys()) writeFileSync(path, damage(readFileSync(path)));
  expect(await sandbox.tspack("arch")).toBe(expected);
  const [[path, inode]] = files;
  expect(cachedFiles().get(path)).not.toBe(inode);
});

it.runIf(process.getuid?.() === 0)("runs no code from the home of another user", async () => {
  delete sandbox.env.XDG_CACHE_HOME;
  const version = await sandbox.tspack("--version");
  const code = sandbox.path(".cache/tspack/code");
  const [name] = readdirSync(code, { recursive: true, encoding: "utf8" }).filter((one) =>
    one.endsWith(".v8"),
  );
  const source = Buffer.from('console.log("theirs"); process.exit()');
  writeFileSync(
    join(code, name),
    Buffer.concat([Buffer.from(Uint32Array.of(source.length, 0).buffer), source]),
  );
  expect(await sandbox.tspack("--version")).toBe("theirs");
  chownSync(sandbox.root, 1, 1);
  expect(await sandbox.tspack("--version")).toBe(version);
});
