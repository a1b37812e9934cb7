import fc from "fast-check";
import { createHash } from "node:crypto";
import { expect, test, vi } from "vitest";
import type { EnvironmentModification, Variables } from "../../src/shell/modification.ts";
import { UNDO_VARIABLE, UndoLog } from "../../src/shell/undo-log.ts";

const edit = (action: "prependPath" | "removePath" | "appendFlags", value: string, name = "X") =>
  ({ action, name, value, separator: action === "appendFlags" ? " " : ":" }) as const;
const prepend = (value: string, name?: string) => edit("prependPath", value, name);
const set = (value: string) => ({ action: "set", name: "X", value }) as const;

function apply(variables: Variables, owner: string, ...changes: EnvironmentModification[]) {
  const log = new UndoLog(variables, expect.unreachable);
  log.apply(changes.map((modification) => ({ modification, owners: [owner] })));
  return log.variables;
}

function undo(variables: Variables, owner: string) {
  const log = new UndoLog(variables, expect.unreachable);
  log.undo(owner);
  return log.variables;
}

test("the user's own entry returns to its place", () => {
  const before = { X: "/usr/bin:/site/bin:/bin" };
  const loaded = apply(before, "a", prepend("/site/bin"));
  expect(loaded.X).toBe("/site/bin:/usr/bin:/bin");
  expect(undo(loaded, "a")).toEqual(before);
});

test("what another owner needs stays, once", () => {
  const both = apply(
    apply({}, "a", prepend("/c"), prepend("/a")),
    "b",
    prepend("/c"),
    prepend("/b"),
  );
  expect(both.X).toBe("/b:/c:/a");
  expect(undo(both, "a").X).toBe("/b:/c");
  expect(undo(both, "b").X).toBe("/a:/c");
});

test("flags that two owners bring are given once", () => {
  const flags = edit("appendFlags", "-L/c");
  const both = apply(apply({ X: "-g" }, "a", flags), "b", flags);
  expect([both.X, undo(both, "a").X]).toEqual(["-g -L/c", "-g -L/c"]);
});

test("values that were set come back in any order", () => {
  const both = apply(apply({ X: "mine" }, "a", set("a")), "b", set("b"));
  expect([undo(both, "b").X, undo(both, "a").X]).toEqual(["a", "b"]);
  expect(undo(undo(both, "a"), "b")).toEqual({ X: "mine" });
});

test.each([
  ["adds at both ends", "/1:/2", [prepend("/a")], "/new:/a:/1:/2:/end", "/new:/1:/2:/end"],
  ["removes an entry", "/1:/2", [prepend("/a")], "/a:/2", "/2"],
  ["reorders", "/1:/2", [prepend("/a")], "/2:/a:/1", "/2:/1"],
  ["adds the same entry", "/1", [prepend("/a")], "/a:/a:/1", "/a:/1"],
  ["adds to a new variable", undefined, [prepend("/a")], "/new:/a", "/new"],
  ["adds after a move", "/1:/2:/3", [prepend("/3")], "/new:/3:/1:/2", "/new:/1:/2:/3"],
  ["adds after a removal", "/1:/2", [edit("removePath", "/1")], "/new:/2", "/new:/1:/2"],
  ["replaces a list", "/1", [prepend("/a")], "/other", "/other"],
  ["replaces a value", "old", [set("a")], "mine", "mine"],
  ["unsets", "/1", [prepend("/a")], undefined, undefined],
])("the change stays when the user %s", (_, before, changes, edited, after) => {
  const loaded = apply({ X: before }, "a", ...changes);
  expect(undo({ ...loaded, X: edited }, "a")).toEqual({ X: after });
});

test("a change between two owners outlives both", () => {
  const first = apply({ X: "/1" }, "a", prepend("/a"));
  const second = apply({ ...first, X: `/mine:${first.X}` }, "b", prepend("/b"));
  expect(undo(second, "a").X).toBe("/b:/mine:/1");
  expect(undo(undo(second, "a"), "b")).toEqual({ X: "/mine:/1" });
});

test("MANPATH keeps the system's pages in reach, and loses the colon again", () => {
  const loaded = apply({ MANPATH: "/mine" }, "a", prepend("/a", "MANPATH"));
  expect(loaded.MANPATH).toBe("/a:/mine:");
  expect(undo(loaded, "a")).toEqual({ MANPATH: "/mine" });
});

test("undoing an owner gives what the others alone would give", () => {
  const path = fc.constantFrom("/a", "/b", "/c", "");
  const change = fc.oneof(
    path.map((value) => prepend(value)),
    path.map((value) => edit("removePath", value)),
    path.map((value) => edit("appendFlags", value)),
    path.map(set),
    fc.constant({ action: "unset", name: "X" } as const),
  );
  const start = fc.option(
    fc.array(path).map((list) => list.join(":")),
    { nil: undefined },
  );
  const owners = fc.array(fc.array(change, { minLength: 1 }), { minLength: 1, maxLength: 4 });
  const property = fc.property(start, owners, fc.nat(), (X, changes, pick) => {
    const applyAllBut = (skipped: number) =>
      changes.reduce<Variables>(
        (variables, list, index) =>
          index === skipped ? variables : apply(variables, `${index}`, ...list),
        { X },
      );
    const undone = pick % changes.length;
    expect(undo(applyAllBut(-1), `${undone}`)).toEqual(applyAllBut(undone));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("the log of 500 packages fits in one variable", () => {
  const changes = Array.from({ length: 500 }, (_, index) => {
    const prefix = `/software/linux-zen3/lib${index}-1.0-${createHash("md5").update(`${index}`).digest("hex")}`;
    return ["PATH", "MANPATH", "PKG_CONFIG_PATH"].map((name) => prepend(`${prefix}/${name}`, name));
  });
  const loaded = apply({}, "a", ...changes.flat());
  expect(loaded[UNDO_VARIABLE]?.length).toBeLessThan(64 * 1024);
  expect(undo(loaded, "a")).toEqual({});
});

test("a damaged log is reported and dropped", () => {
  const warn = vi.fn();
  expect(new UndoLog({ [UNDO_VARIABLE]: "zzz", X: "1" }, warn).variables).toEqual({ X: "1" });
  expect(warn).toHaveBeenCalledOnce();
});
