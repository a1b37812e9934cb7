import { expect, test } from "vitest";
import { requireUsableStore } from "../../src/install/usable-store.ts";
import { makeNode } from "../support/installed.ts";

const node = makeNode("app", { b: [makeNode("gmake")] });
const task = { node, isRoot: true, explicit: true, overwrite: false, prerequisites: [] };

test.each([..." :,$;&'(*#"])("a store with %j in its path is refused", (character) => {
  expect(() => requireUsableStore(`/a${character}b`, [task])).toThrow(`has "${character}", and`);
});

test("other paths pass, and only a colon keeps binaries out", () => {
  expect(() => requireUsableStore("/é=%@+~b", [task])).not.toThrow();
  expect(() => requireUsableStore("/a b", [{ ...task, binary: true }])).not.toThrow();
  expect(() => requireUsableStore("/a:b", [{ ...task, binary: true }])).toThrow("PATH");
});
