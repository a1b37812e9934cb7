import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lockChanges } from "../../src/environment/lock-changes.ts";
import { EMPTY_LOCKFILE, lockfileText, readLockfile } from "../../src/environment/lockfile.ts";
import { overriddenBy } from "../../src/environment/rewrite-nodes.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { makeNode } from "../support/installed.ts";
import { hasReference, referencePath } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const read = (text: string) =>
  readLockfile(join(temporaryDirectory({ "spack.lock": text }), "spack.lock"));

test("a lockfile with groups and includes reads back as it was written", () => {
  const lib = makeNode("lib");
  const text = lockfileText({
    roots: [{ request: "app", group: "tools", node: makeNode("app", { l: [lib] }) }],
    included: new Map([["/lower", [{ request: "lib@1 v='\u2028'", group: "default", node: lib }]]]),
  });
  expect(JSON.parse(text)._meta["lockfile-version"]).toBe(7);
  expect(lockfileText(read(text) ?? EMPTY_LOCKFILE)).toBe(text);
});

test.each([
  ["", "cannot be read"],
  ["{\n<<<<<<< HEAD\n", "merge conflict"],
  ['{"_meta": {"lockfile-version": 8}}', "version 8 is not known"],
  [
    '{"_meta": {"lockfile-version": 6}, "roots": [{"hash": "abc", "spec": "a"}]}',
    "/abc is missing",
  ],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

const locking = (...nodes: ConcreteSpec[]) => ({
  ...EMPTY_LOCKFILE,
  roots: nodes.map((node, at) => ({ request: `root${at}`, group: "default", node })),
});

test("each build is compared with the one whose place it takes", () => {
  const stack = (leaf: string) =>
    locking(
      ...[..."abcdef"].map((base) => makeNode("top", { l: [makeNode(base), makeNode(leaf)] })),
    );
  expect(lockChanges(stack("leaf@1"), stack("leaf@2")).map(({ detail }) => detail)).toEqual([
    "1 -> 2",
    ...Array(6).fill("1.0 (because of leaf)"),
  ]);
});

test("changes are told package by package", () => {
  const graph = (lib: string, shared: boolean, tool: string) =>
    locking(
      makeNode("app", {
        l: [
          makeNode(lib, {}, { variants: new Map([["shared", shared]]) }),
          makeNode(tool),
          makeNode("same"),
        ],
      }),
    );
  expect(
    lockChanges(graph("lib@1", true, "old"), graph("lib@2", false, "new")).map(Object.values),
  ).toEqual([
    ["changed", "app", "1.0 (because of lib, new, old)"],
    ["changed", "lib", "1 +shared -> 2 ~shared"],
    ["added", "new", "1.0"],
    ["removed", "old", "1.0"],
  ]);
});

describe.runIf(hasReference())("published lockfiles", () => {
  test.each(hasReference() ? readdirSync(referencePath("field", "locks")) : [])(
    "%s keeps its roots when rewritten",
    (name) => {
      const lockfile = readLockfile(referencePath("field", "locks", name)) ?? EMPTY_LOCKFILE;
      const summary = ({ roots } = EMPTY_LOCKFILE) =>
        roots.map(({ request, group, node }) => `${request} ${group} ${node}`);
      expect(lockfile.roots.length).toBeGreaterThan(1);
      expect(summary(read(lockfileText(lockfile)))).toEqual(summary(lockfile));
    },
  );
});

test.each([
  ["target=x86_64:", "no single target"],
  ["os=*", "no single os"],
  ["kind=*", "gives kind no value"],
  ["kind=b,c", "kind takes one value"],
  ["shared=maybe", "shared is on or off"],
])("a locked package cannot be given %s", (change, reason) => {
  const variants = new Map(Object.entries({ kind: "a", shared: true }));
  const node = makeNode("lib", {}, { variants });
  expect(() => overriddenBy(parseSpec("lib"), parseSpec(change))(node)).toThrow(reason);
});

test("a lockfile past the limits is refused before it is parsed", () => {
  const path = join(temporaryDirectory({ lock: `[${"{},".repeat(10_000_001)}{}]` }), "lock");
  expect(() => readLockfile(path)).toThrow("at most 200 MB and 20,000,000 values");
  truncateSync(path, 2 ** 30);
  expect(() => readLockfile(path)).toThrow("at most 200 MB and 20,000,000 values");
});
