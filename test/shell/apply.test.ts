import { expect, test } from "vitest";
import { applyModifications } from "../../src/shell/apply.ts";
import { configuredModifications } from "../../src/shell/configured-modifications.ts";
import { inspectPrefix } from "../../src/shell/inspect-prefix.ts";
import { EnvironmentModifications } from "../../src/shell/modifications-builder.ts";
import { temporaryDirectory } from "../support/temporary.ts";

type Case = [
  string,
  string | undefined,
  (env: EnvironmentModifications) => void,
  string | undefined,
];

test.each<Case>([
  ["prepend to nothing", undefined, (env) => env.prependPath("X", "/a/"), "/a"],
  ["prepend moves an entry", "/b:/a", (env) => env.prependPath("X", "/a"), "/a:/b"],
  ["prepend keeps empty entries", "/b:", (env) => env.prependPath("X", "/a"), "/a:/b:"],
  ["prepend with another separator", "b", (env) => env.prependPath("X", "a", ";"), "a;b"],
  ["append keeps an entry's rank", "/a:/b", (env) => env.appendPath("X", "/a"), "/a:/b"],
  ["remove takes every spelling", "/a/:/b:/a", (env) => env.removePath("X", "/a"), "/b"],
  ["remove from nothing", undefined, (env) => env.removePath("X", "/a"), undefined],
  ["append flags", "-g", (env) => env.appendFlags("X", "-O2 -g"), "-g -O2 -g"],
  ["remove a flag", "-g -O2", (env) => env.removeFlags("X", "-g"), "-O2"],
  ["system paths last", "/usr/bin:/a", (env) => env.deprioritizeSystemPaths("X"), "/a:/usr/bin"],
  ["prune", "/a:/b:/a/", (env) => env.pruneDuplicatePaths("X"), "/a:/b"],
  ["set a list", "old", (env) => env.setPath("X", ["/a", "/b"]), "/a:/b"],
  ["unset", "old", (env) => env.unset("X"), undefined],
])("%s", (_, before, change, after) => {
  const env = new EnvironmentModifications();
  change(env);
  expect(applyModifications({ X: before }, env.list).X).toBe(after);
});

test("config keys apply in the order written", () => {
  const settings = { unset: ["A"], set: { B: 1 }, prepend_path: { B: "/x" } };
  expect(applyModifications({ A: "a" }, configuredModifications(settings))).toEqual({ B: "/x:1" });
});

test("inspections take the folders that exist, and never system ones", () => {
  const prefix = temporaryDirectory({ "bin/tool": "", man: "a file" });
  const inspections = { "./bin": ["PATH"], man: ["MANPATH"], lib: ["LIBS"], "./": ["ROOTS"] };
  expect(applyModifications({}, inspectPrefix(prefix, inspections))).toEqual({
    PATH: `${prefix}/bin`,
    ROOTS: prefix,
  });
  expect(inspectPrefix("/usr", { "./bin": ["PATH"], "./": ["ROOTS"] })).toEqual([]);
});
