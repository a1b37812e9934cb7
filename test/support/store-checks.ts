import { existsSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import { walkTree, manifestEntry } from "../../src/build/install-manifest.ts";
import { isRunTimeEdge } from "../../src/recipe/environment-traversal.ts";
import { dependencyHashes } from "../../src/store/record-edits.ts";
import type { RecordJson } from "../../src/store/database-file.ts";
import { Database } from "../../src/store/database.ts";
import { Store } from "../../src/store/store.ts";
import { acquireLock } from "../../src/system/lock.ts";

/** Nothing in the prefix was added, changed or lost since its manifest was written. */
async function expectIntact(prefix: string): Promise<void> {
  const own = `${prefix}/.spack/`;
  const manifest = JSON.parse(readFileSync(`${own}install_manifest.json`, "utf8"));
  const found: Record<string, unknown> = {};
  for (const [path, status] of walkTree(prefix)) {
    if (path in manifest || !path.startsWith(own)) found[path] = await manifestEntry(path, status);
  }
  expect(found).toEqual(manifest);
}

function expectCountsRight(root: string): void {
  const records = [...new Database(root).entries.values()];
  const named = (json: RecordJson) => [...dependencyHashes(json), json.deprecated_for];
  const references = records.flatMap(({ json }) => named(json));
  for (const { hash, name, json } of records) {
    expect(json.ref_count, `references to ${name}`).toBe(
      references.filter((other) => other === hash).length,
    );
  }
}

/** Opens a store as a reader does, and checks every installed package and all that it needs. */
export async function expectSoundStore(root: string): Promise<Store> {
  // A child that a killed process had just forked shares its locks until it starts its program.
  const path = `${root}/.spack-db/prefix_lock`;
  if (existsSync(path))
    (await acquireLock({ path }, "exclusive", { timeoutSeconds: 60 })).release();
  const store = new Store({ root });
  await store.restoreReplaced();
  for (const { spec, path } of store.records()) {
    if (!spec.external) await expectIntact(path);
    for (const { spec: needed } of spec.edges.filter(isRunTimeEdge)) {
      const status = store.recordOf(needed.hash)?.status;
      expect(status, `${spec.name} needs ${needed.name}`).toMatch(/installed|deprecated/);
    }
  }
  expectCountsRight(root);
  return store;
}
