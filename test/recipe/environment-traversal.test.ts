import { expect, test } from "vitest";
import {
  modificationsOfSteps,
  environmentSteps,
  type EnvironmentContext,
} from "../../src/recipe/environment-traversal.ts";
import { applyModifications } from "../../src/shell/apply.ts";
import { externalAt, makeNode, sessionWith } from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const collectModifications = (roots, context, session, prefixOf) =>
  modificationsOfSteps(
    environmentSteps(roots, context),
    context,
    async (node, hook) => (await session.behaviourOf(node)).environment(hook),
    prefixOf,
  );

const leaf = (name: string) => [makeNode(name)];
const tool = makeNode("tool", {
  b: leaf("tool-tool"),
  l: leaf("tool-lib"),
  r: leaf("tool-helper"),
});
const lib = makeNode("lib", { b: leaf("lib-tool"), l: leaf("lib-lib"), r: leaf("lib-helper") });
const onlyLinked = makeNode("only-linked", { r: leaf("only-linked-helper") });
const helper = makeNode("helper", { l: leaf("helper-lib") });
const app = makeNode("app", {
  b: [tool],
  bl: [lib],
  l: [onlyLinked],
  r: [helper],
  t: leaf("checker"),
});

function roles(context: EnvironmentContext) {
  const entries = environmentSteps([app], context).map(({ node, findable, runnable, runHooks }) => [
    node.name,
    [findable && "find", runnable && "path", runHooks.length > 0 && "run"]
      .filter(Boolean)
      .join(" "),
  ]);
  return Object.fromEntries(entries);
}

const atRunTime = {
  app: "path run",
  helper: "path run",
  "helper-lib": "run",
  lib: "run",
  "lib-helper": "path run",
  "lib-lib": "run",
  "only-linked": "run",
  "only-linked-helper": "path run",
};

test("a build has its tools, what they need to run, and what it links to", () => {
  expect(roles("build")).toEqual({
    app: "",
    checker: "find path run",
    lib: "find path run",
    "lib-helper": "path run",
    "lib-lib": "find run",
    "only-linked": "find",
    tool: "find path run",
    "tool-helper": "path run",
    "tool-lib": "run",
  });
});

test("at run time there is no build dependency", () => {
  expect(roles("run")).toEqual(atRunTime);
});

test("a test has the test dependencies too", () => {
  expect(roles("test")).toEqual({ ...atRunTime, checker: "path run" });
});

test("externals come first, then dependencies before their dependents", () => {
  const low = makeNode("a-low");
  const middle = makeNode("z-middle", { l: [low] });
  const root = makeNode("root", {
    l: [low, middle, makeNode("m-system", {}, externalAt("/site"))],
  });
  const names = environmentSteps([low, root], "run").map(({ node }) => node.name);
  expect(names).toEqual(["m-system", "a-low", "z-middle", "root"]);
});

test.each([
  ["build", "dep dependentBuild root,dep dependentRun root,dep run dep,root build root"],
  ["run", "dep dependentRun root,dep run dep,root run root"],
] as const)("the %s context calls its own hooks only", async (context, expected) => {
  const root = makeNode("root", { bl: leaf("dep") });
  const calls: string[] = [];
  const keys = ["root", "dep"].flatMap((name) =>
    ["build", "run", "dependentBuild", "dependentRun"].map((kind) => `${name} ${kind}`),
  );
  const session = sessionWith(
    Object.fromEntries(
      keys.map((key) => [key, (_, { name }) => void calls.push(`${key} ${name}`)]),
    ),
  );
  await collectModifications([root], context, session, () => "/nowhere");
  expect(calls.join()).toBe(expected);
});

test("a build gets paths and an external's settings, but not a run hook's compilers", async () => {
  const path = temporaryDirectory({ "bin/gcc": "", "lib/pkgconfig/gcc.pc": "" });
  const extraAttributes = { environment: { set: { LICENSE: "here" } } };
  const gcc = makeNode("gcc", {}, { external: { path, extraAttributes } });
  const root = makeNode("root", { b: [gcc, makeNode("make", {}, externalAt("/usr"))] });
  const session = sessionWith({ "gcc run": (env) => env.set("CC", "unwrapped") });
  const changes = await collectModifications(
    [root],
    "build",
    session,
    (node) => node.external?.path ?? "/root",
  );
  expect(applyModifications({}, changes)).toEqual({
    CMAKE_PREFIX_PATH: path,
    LICENSE: "here",
    PATH: `${path}/bin`,
    PKG_CONFIG_PATH: `${path}/lib/pkgconfig`,
  });
});
