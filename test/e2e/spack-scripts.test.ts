/* Lines of the kind that sites' scripts for Spack hold. */
import { afterAll, beforeAll, expect, test } from "vitest";
import type { Store } from "../../src/store/store.ts";
import { makeNode } from "../support/installed.ts";
import { Sandbox } from "../support/sandbox.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const base = makeNode("base");
const lib = makeNode("lib", { r: [base] });
const app = makeNode("app", { l: [lib], b: [makeNode("tool")] });
const sandbox = new Sandbox();
let store: Store;

beforeAll(async () => {
  store = await stock(sandbox, [app], {
    "app run": (env) => env.set("FROM_APP", "1"),
    "lib run": (env) => env.set("FROM_LIB", "1"),
    "lib dependentRun": (env) => env.set("FOR_APP", "1"),
  });
});
afterAll(() => sandbox.remove());

const json = async (...args: string[]) => JSON.parse(await sandbox.tspack(...args, "--json"));

test.for([
  { part: "package", programs: [app], variables: ["FOR_APP", "FROM_APP"] },
  { part: "dependencies", programs: [lib, base], variables: ["FROM_LIB"] },
])("load --only $part", async ({ part, programs, variables }) => {
  const code = await sandbox.tspack("load", "--sh", "--only", part, "app");
  const { stdout } = await sandbox.spawn("sh", ["-c", `${code}\nenv`]);
  const folders = /^PATH=(.*)/m.exec(stdout)?.[1].split(":") ?? [];
  expect([...new Set(folders)].filter((folder) => folder.startsWith(store.root))).toEqual(
    programs.map((node) => `${store.prefixOf(node)}/bin`),
  );
  expect(stdout.match(/^(FOR|FROM)_\w+/gm)?.sort()).toEqual(variables);
  expect(stdout).toContain(`SPACK_LOADED_HASHES=${programs[0].hash}`);
});

test("load --list has JSON", async () => {
  const env = { SPACK_LOADED_HASHES: lib.hash };
  const { stdout } = await sandbox.attempt(["load", "--list", "--json"], { env });
  expect(JSON.parse(stdout)).toMatchObject([{ name: "lib" }]);
});

test("module loads has JSON, without what is excluded", async () => {
  await sandbox.tspack("module", "tcl", "refresh", "-y");
  const modules = await json("module", "tcl", "loads", "-r", "-p", "site/", "-x", "tool", "app");
  expect(modules).toEqual(
    [base, lib, app].map(({ name, hash }) => ({
      name: expect.stringMatching(`^site/${name}/1.0`),
      path: expect.stringContaining(`/${name}/1.0`),
      package: name,
      hash,
    })),
  );
});

test.for([
  "bootstrap add --scope=site --trust local /mirror/metadata/sources",
  "bootstrap mirror --binary-packages mirror",
])("`%s` warns, and does not stop a script", async (line) => {
  expect(await sandbox.attempt(line.split(" "))).toMatchObject({
    exitCode: 0,
    stdout: "",
    stderr: expect.stringContaining("does not act on Spack's bootstrapping sources"),
  });
});

test("--timestamp starts messages with the local time, and leaves results alone", async () => {
  const env = { TZ: "Asia/Tokyo" };
  const before = Date.now();
  const { stderr } = await sandbox.attempt(["--timestamp", "find", "absent"], { env });
  const [, day, time] = /^==> \[([\d-]{10})-([\d:.]{12})\d{3}\] Error: /.exec(stderr) ?? [];
  expect(Date.parse(`${day}T${time}+09:00`)).toBeGreaterThanOrEqual(before);
  expect(Date.parse(`${day}T${time}+09:00`)).toBeLessThanOrEqual(Date.now());
  expect(await sandbox.tspack("--timestamp", "find", "--no-groups", "app")).toBe("app@1.0");
});

test("a build cache says as JSON what it lacks, and offers its compilers", async () => {
  const gcc = makeNode("gcc@99.1");
  const builder = temporarySandbox();
  await stock(builder, [gcc]);
  await builder.tspack("buildcache", "push", "--unsigned", "--update-index", "./cache", "gcc");
  const withCache = ["-c", `mirrors:shared:${builder.path("cache")}`];

  const check = await sandbox.attempt([
    ...withCache,
    "buildcache",
    "check",
    "--json",
    `/${base.hash}`,
  ]);
  expect(check.exitCode, check.stderr).toBe(1);
  expect(Object.values(JSON.parse(check.stdout))).toMatchObject([
    { mirrorName: "shared", rebuildSpecs: [{ hash: base.hash }] },
  ]);
  expect(await sandbox.tspack(...withCache, "compilers")).not.toContain("gcc@99.1");
  expect(await sandbox.tspack(...withCache, "compiler", "info", "--remote", "gcc@99")).toContain(
    `[b]  gcc@99.1 /${gcc.hash.slice(0, 7)}`,
  );
});
