import { existsSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { Hooks } from "../../src/install/hooks.ts";
import { uninstall } from "../../src/install/uninstall.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { Store } from "../../src/store/store.ts";
import { installNodes, makeNode } from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";

/** Twenty packages, of which each needs the one before. */
async function setUp() {
  const nodes: ConcreteSpec[] = [];
  for (let at = 0; at < 20; at++) nodes.push(makeNode(`p${at}`, { l: nodes.slice(-1) }));
  const store = new Store({ root: temporaryDirectory() });
  await installNodes(store, nodes.slice(-1));
  const hooks = new Hooks(expect.fail);
  const { signal } = new AbortController();
  const prefixes = nodes.map((node) => store.prefixOf(node));
  return {
    nodes,
    store,
    hooks,
    removeAll: () => uninstall(nodes, { store, hooks, signal, onRemoved() {} }),
    /** How many have records, and how many have prefixes. */
    left: () => [store.names().size, prefixes.filter(existsSync).length],
  };
}

test("packages that need each other go in one commit", async () => {
  const { store, removeAll, left } = await setUp();
  const commits = vi.spyOn(store, "editRecords");
  await removeAll();
  expect(commits).toHaveBeenCalledOnce();
  expect(left()).toEqual([0, 0]);
});

test("a veto keeps the package and what it needs, and those before it go", async () => {
  const { hooks, removeAll, left } = await setUp();
  hooks.register("pre_uninstall", ({ spec }) => expect(spec.name).not.toBe("p4"));
  await expect(removeAll()).rejects.toThrow("pre_uninstall hook failed for p4");
  expect(left()).toEqual([5, 5]);
});

test("a dependent that is recorded before the commit saves all that it needs", async () => {
  const { nodes, store, hooks, removeAll, left } = await setUp();
  const late = makeNode("late", { l: [nodes[2]] });
  hooks.beforeRemoval = () => installNodes(new Store({ root: store.root }), [late]);
  await expect(removeAll()).rejects.toThrow(/^p2.* is now needed by late/);
  expect(left()).toEqual([4, 3]);
});

test("a disk without room for all claims is freed in smaller commits", async () => {
  const { store, removeAll, left } = await setUp();
  const full = Object.assign(new Error("full"), { code: "ENOSPC" });
  vi.spyOn(store, "editRecords").mockRejectedValueOnce(full).mockRejectedValueOnce(full);
  await removeAll();
  expect(left()).toEqual([0, 0]);
});
