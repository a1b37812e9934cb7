import { afterAll, beforeAll, expect, test } from "vitest";
import type { Store } from "../../src/store/store.ts";
import { externalAt, makeNode } from "../support/installed.ts";
import { Sandbox } from "../support/sandbox.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const gcc = makeNode("gcc@12.2.0", {}, externalAt("/usr"));
const cmake = makeNode("cmake");
const zlib = (version: string, shared: boolean) =>
  makeNode(
    `zlib@${version}`,
    { b: [gcc] },
    { variants: new Map([["shared", shared]]), flags: { cflags: ["-O3"] } },
  );
const [older, newer, unshared] = [zlib("1.9", true), zlib("1.10", true), zlib("1.10", false)];
const apps = [older, newer].map((dependency) =>
  makeNode("app", { b: [gcc, cmake], l: [dependency] }),
);
const sandbox = new Sandbox();
let store: Store;

beforeAll(async () => {
  store = await stock(sandbox, [...apps, unshared]);
  await store.remove([cmake]);
});
afterAll(() => sandbox.remove());

const find = async (...args: string[]) => (await sandbox.tspack("find", ...args)).split("\n");
const short = ({ hash }: { hash: string }) => hash.slice(0, 7);

test("packages are grouped by architecture and compilers, and sorted by version", async () => {
  expect(await find()).toEqual([
    "-- linux-debian12-x86_64 / %c=gcc@12.2.0 ------------------------",
    ...["app@1.0", "app@1.0", "zlib@1.9", "zlib@1.10", "zlib@1.10", ""],
    "-- linux-debian12-x86_64 / no compilers -------------------------",
    "gcc@12.2.0",
  ]);
});

test.each([
  [["-lvf", "zlib@1.9"], [`${short(older)} zlib@1.9+shared cflags=-O3`]],
  [["-LN", "gcc"], [`${gcc.hash} tests.gcc@12.2.0`]],
  [["-x", "zlib"], ["zlib@1.10"]],
  [["-X"], ["gcc@12.2.0", "zlib@1.9", "zlib@1.10"]],
  [["-e", "-p"], ["gcc@12.2.0  /usr"]],
  [["-M"], ["cmake@1.0"]],
  [["-H", "app", "^zlib@1.9"], [`/${apps[0].hash}`]],
  [["--format", "{name}-{hash:7}", "zlib", "-shared"], [`zlib-${short(unshared)}`]],
  [
    ["-dI", `/${short(apps[0])}`],
    ["[+]  app@1.0", "[-]      cmake@1.0", "[e]      gcc@12.2.0", "[+]      zlib@1.9", ""],
  ],
  [["--start-date", "yesterday", "gcc"], ["gcc@12.2.0"]],
  [["--end-date", "2001-02"], [""]],
])("find %j", async (args, lines) => {
  expect(await find("--no-groups", ...args)).toEqual(lines);
});

test("--json prints nodes, with -d their dependencies too", async () => {
  const [text] = await find("--json", "-d", "zlib@1.9");
  expect(JSON.parse(text)).toMatchObject([{ name: "zlib", hash: older.hash }, { name: "gcc" }]);
});

test.each([
  [["find", "zlib@2"], 1, "No package matches the query: zlib@2"],
  [["find", "-x", "-X"], 2, "do not go together"],
  [["find", "--start-date", "2024-02-30"], 2, "is not a date"],
  [["find", "--install-tree", "other"], 2, "all, local, upstream"],
  [["find", "--format", "{nmae}"], 1, "{nmae}"],
  [["location", "-i", "zlbi"], 1, "Did you mean zlib?"],
  [["location", "-i"], 2, "Give one spec"],
  [["unload", "--sh", "gcc"], 1, "gcc matches no loaded packages"],
])("%j fails", async (args, exitCode, message) => {
  expect(await sandbox.attempt(args)).toMatchObject({
    exitCode,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("an ambiguous spec lists the candidates and how they differ", async () => {
  const ofZlib = (await sandbox.attempt(["location", "-i", "zlib"])).stderr.split("\n");
  expect(ofZlib).toContain(`  ${short(older)} zlib@1.9 +shared`);
  expect(ofZlib).toContain(`  ${short(unshared)} zlib@1.10 ~shared`);
  const ofApp = (await sandbox.attempt(["load", "--sh", "app"])).stderr.split("\n");
  expect(ofApp).toContain(`  ${short(apps[0])} app@1.0 ^zlib@1.9`);
  expect(await sandbox.tspack("location", "-i", "--first", "zlib")).toBe(store.prefixOf(older));
});

test("recipes are asked about virtuals, unknown packages and configured externals", async () => {
  const other = temporarySandbox({
    ".spack/packages.yaml":
      "packages:\n  gmake:\n    externals: [{ spec: gmake@4.3, prefix: /site }]\n",
  });
  await stock(other, [makeNode("demo-rk4", {}, { namespace: "examples" }), makeNode("forgotten")]);
  const names = (...args: string[]) => other.tspack("find", "--format", "{name}", ...args);
  expect(await names("demo-integrator")).toBe("demo-rk4");
  expect(await names("--unknown")).toBe("forgotten");
  expect(await names("--show-configured-externals", "-p")).toBe("gmake  /site");
});
