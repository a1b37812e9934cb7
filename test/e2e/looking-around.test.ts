import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { specToJson } from "../../src/spec/spec-json.ts";
import { externalAt, makeNode } from "../support/installed.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";
import { addRepository } from "../support/site-repository.ts";
import { stock } from "../support/stocked-sandbox.ts";

const sandbox = new Sandbox();
const shared = (on: boolean) => ({ variants: new Map([["shared", on]]) });
const tool = makeNode("tool@0.9", {}, externalAt("/usr"));
const oldLib = makeNode("lib@1.9", { b: [tool] }, shared(true));
const newLib = makeNode("lib@1.10", {}, { ...shared(false), flags: { cflags: ["-O3", "-g"] } });
const wire = makeNode("wire-a", { l: [oldLib] });
const app = makeNode("app", { l: [wire], b: [tool] });
const [snake2, snake3] = [makeNode("snake@2"), makeNode("snake@3")];
const addOn = makeNode("snake-old", { r: [snake2] });

beforeAll(async () => {
  addRepository(sandbox, {
    app: `maintainers: ["Ada"], tags: ["site", "gui"],
      dependencies: ["wire", { spec: "tool", type: "build" }]`,
    "wire-a": `provides: ["wire"], dependencies: ["lib@:1.9"], maintainers: ["bob", "Ada"]`,
    "wire-b": `provides: ["wire"], tags: ["site"]`,
    "wire-mac": `provides: ["wire"], requires: ["platform=darwin"]`,
    lib: `variants: { shared: { default: true } }, versions: [{ version: "develop" },
      { version: "2.0rc1" }, { version: "1.11", deprecated: true }, { version: "1.10" }, { version: "1.9" }]`,
    tool: "",
    snake: `extendable: true,
      versions: [{ version: "4" }, { version: "3", preferred: true }, { version: "2", deprecated: true }]`,
    "snake-old": `extends: ["snake@2"]`,
    "snake-any": `extends: ["snake"]`,
    "snake-user": `dependencies: ["snake"]`,
  });
  await stock(sandbox, [app, newLib, addOn, snake3]);
});
afterAll(() => sandbox.remove());

const words = (line: string) => line.split(" ");
const lines = async (line: string) => (await sandbox.tspack(...words(line))).split("\n");
const json = async (line: string) => JSON.parse(await sandbox.tspack(...words(line), "--json"));
const names = async (line: string) => (await json(line)).map(({ name }) => name);
const short = ({ hash }: { hash: string }) => hash.slice(0, 7);

async function expectRefusal(line: string, exitCode: number, message: string) {
  expect(await sandbox.attempt(words(line))).toMatchObject({
    exitCode,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
}

test("dependencies: what recipes allow on this platform", async () => {
  expect(await lines("dependencies app")).toEqual(["tool", "wire-a", "wire-b"]);
  expect(await json("dependencies -t --deptype link app")).toEqual(["lib", "wire-a", "wire-b"]);
  expect(await json("dependencies -tV app")).toEqual(["tool", "wire"]);
  expect(await lines("dependencies tool")).toEqual(["No dependencies"]);
  await expectRefusal("dependencies ap", 1, "Did you mean app?");
  await expectRefusal("dependencies --deptype lnk app", 2, "Use build, link, run, test");
  await expectRefusal("dependencies app lib", 2, "Give one spec, not 2.");
});

test("dependencies -i: the installed graph", async () => {
  expect(await lines("dependencies -i --deptype link app")).toEqual([
    expect.stringMatching(/^-- linux/),
    `${short(wire)} wire-a@1.0`,
  ]);
  expect(await names("dependencies -it app")).toEqual(["lib", "tool", "wire-a"]);
});

test("dependents count those of a provided virtual, and installed ones go by hash", async () => {
  expect(await lines("dependents wire-b")).toEqual(["app"]);
  expect(await json("dependents lib")).toEqual(["wire-a"]);
  expect(await json("dependents -t lib")).toEqual(["app", "wire-a"]);
  expect(await names("dependents -i lib@1.9")).toEqual(["wire-a"]);
  expect(await names("dependents -it lib@1.9")).toEqual(["app", "wire-a"]);
  expect(await lines("dependents -i lib@1.10")).toEqual(["No dependents"]);
});

test("extensions are those of one installation", async () => {
  expect(await json("extensions")).toContain("snake");
  expect(await lines("extensions -l snake@2")).toEqual([
    `==> snake@2/${short(snake2)}`,
    ...["==> 2 extensions:", "snake-any", "snake-old", "==> 1 installed:"],
    expect.stringMatching(/^-- linux/),
    `${short(addOn)} snake-old@1.0`,
  ]);
  expect(await json("extensions snake@3")).toEqual({ packages: ["snake-any"], installed: [] });
  expect(await json("extensions -s packages snake@4")).toEqual({ packages: ["snake-any"] });
  await expectRefusal("extensions app", 1, "app is not an extendable package.");
});

test("tags", async () => {
  expect(await lines("tags -i")).toEqual(["    gui", "    site"]);
  expect(await lines("tags site")).toEqual(["    app", "    wire-b", ""]);
  expect(await json("tags -ia")).toEqual({ gui: ["app"], site: ["app"] });
  await expectRefusal("tags -a site", 2, "do not go together");
});

test("maintainers", async () => {
  expect(await lines("maintainers app wire-a")).toEqual(["Ada", "bob"]);
  expect(await lines("maintainers -a")).toEqual(["app: Ada", "wire-a: Ada, bob"]);
  expect(await json("maintainers -a --by-user ada")).toEqual({ Ada: ["app", "wire-a"] });
  expect(await json("maintainers --maintained")).toEqual(["app", "wire-a"]);
  expect(await sandbox.attempt(["maintainers", "lib"])).toMatchObject({ exitCode: 1, stdout: "" });
  await expectRefusal("maintainers", 2, "Name a package");
});

describe("diff", () => {
  test("puts each old value above its new one", async () => {
    expect(await lines("diff --ignore tool lib@1.9 lib@1.10")).toEqual([
      ...[`--- ${oldLib}`, `+++ ${newLib}`],
      ...["@@ hash @@", `-  lib ${oldLib.hash}`, `+  lib ${newLib.hash}`],
      ...["@@ node_flag @@", "+  lib cflags -O3 -g"],
      ...["@@ variant_value @@", "-  lib shared True", "+  lib shared False"],
      ...["@@ version @@", "-  lib 1.9", "+  lib 1.10"],
    ]);
    expect((await lines("diff app app")).at(-1)).toBe("No differences");
  });

  test("reads spec files, and selects attributes", async () => {
    sandbox.write({ "new.json": JSON.stringify(specToJson(makeNode("lib@3", { b: [tool] }))) });
    expect(await json(`diff -a version /${short(oldLib)} new.json`)).toMatchObject({
      a_name: oldLib.toString(),
      intersect: [["version", "tool 0.9"]],
      a_not_b: [["version", "lib 1.9"]],
      b_not_a: [["version", "lib 3"]],
    });
  });

  test("refuses what is unclear", async () => {
    await expectRefusal("diff lib app", 1, "add --first");
    await expectRefusal("diff app", 2, "Give two specs, not 1.");
    await expectRefusal("diff -a verison app app", 2, "Did you mean version?");
  });
});

describe("graph", () => {
  test("in a pipe is ASCII", async () => {
    expect(await lines("graph -i --deptype link app")).toEqual([
      `o app@1.0/${short(app)}`,
      `o wire-a@1.0/${short(wire)}`,
      `o lib@1.9/${short(oldLib)}`,
    ]);
  });

  test("of the whole store starts from what nothing needs", async () => {
    const { roots, nodes } = await json("graph -i");
    expect(roots).toEqual([app, newLib, snake3, addOn].map(({ hash }) => hash));
    expect(nodes).toHaveLength(8);
    expect(nodes.find(({ name }) => name === "tool").status).toBe("external");
  });

  test.runIf(hasTools("dot"))("is read by Graphviz", async () => {
    const edgesOf = async (line: string) => {
      const input = await sandbox.tspack(...words(line));
      const { stdout, stderr } = await sandbox.spawn("dot", ["-Tjson0"], { input });
      expect(stderr).toBe("");
      const { objects, edges } = JSON.parse(stdout);
      const ends = ({ tail, head, color = "" }) =>
        `${objects[tail].label} ${objects[head].label} ${color}`;
      return edges.map((edge) => ends(edge).trim()).sort();
    };
    expect(await edgesOf("graph -idc wire-a")).toEqual([
      "lib@1.9 tool@0.9 dodgerblue",
      "wire-a@1.0 lib@1.9 crimson",
    ]);
    expect(await edgesOf("graph -s app")).toEqual([
      "app tool",
      "app wire-a",
      "app wire-b",
      "wire-a lib",
    ]);
  });

  test("refuses what it cannot draw", async () => {
    await expectRefusal("graph", 2, "SPEC is missing.");
    await expectRefusal("graph -c app", 2, "--color goes only with --dot.");
    await expectRefusal("graph -i wire-b", 1, "No installed package matches wire-b.");
  });
});

describe("outdated", () => {
  test("counts only final releases, skips externals, and says what holds a package back", async () => {
    expect(await lines("outdated")).toEqual([
      "Hash     Package  Current  Latest  Notes",
      `${short(oldLib)}  lib      1.9      1.10    wire-a@1.0 needs @:1.9`,
      `${short(snake2)}  snake    2        4       deprecated; the recipe prefers 3; snake-old@1.0 needs @2`,
      `${short(snake3)}  snake    3        4       the recipe prefers 3`,
    ]);
    expect(await names("outdated -x")).toEqual(["snake"]);
    expect((await sandbox.attempt(words("outdated --exit-code lib"))).exitCode).toBe(1);
    expect(await lines("outdated --exit-code app")).toEqual([
      "==> Nothing is outdated, of 1 package.",
    ]);
  });
});

test("in an environment, outdated, graph and diff read the lockfile", async () => {
  sandbox.write({ "env/spack.yaml": "spack: {specs: [lib@1.9~shared, snake-any], view: false}" });
  await expectRefusal("-e env outdated", 1, "tspack concretize");
  await sandbox.tspack(...words("-e env concretize --fresh"));
  expect(await json("-e env outdated lib")).toMatchObject([
    { version: "1.9", latest: "1.10", heldBy: [{ by: "spack.yaml", allows: "1.9" }] },
  ]);
  const drawn = (await json("-e env graph")).nodes.map(({ name }) => name);
  expect(drawn.sort()).toEqual(["lib", "snake", "snake-any"]);
  const { b_not_a: added } = await json(`-e env diff -a variant_value lib /${short(oldLib)}`);
  expect(added).toEqual([["variant_value", "lib shared True"]]);
  expect(await json("location --env=env")).toEqual({ path: sandbox.path("env") });
});

test("build-env prints its variables as JSON", async () => {
  expect(await json("-e env build-env lib")).toMatchObject({ HOME: sandbox.root });
  const { exitCode, stdout } = await sandbox.attempt(words("build-env --json lib -- true"));
  expect([exitCode, JSON.parse(stdout).error.message]).toEqual([
    2,
    "--json and a command do not go together.",
  ]);
});

test("debug report survives broken config, and shows no address", async () => {
  const address = "repos:private:git:file:///secret/recipes.git";
  expect(await sandbox.tspack("-c", address, "debug", "report")).toMatch(
    /\* \*\*Repositories:\*\* private \(not fetched\), tests[^/]*\* \*\*Store:\*\* 8 packages/,
  );
  sandbox.write({ "broken/repos.yaml": "repos: [" });
  expect(await json("-C broken debug report")).toMatchObject({
    node: process.versions.node,
    repositories: expect.stringContaining("not available"),
  });
});
