import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { findGarbage } from "../../src/install/collect-garbage.ts";
import { planInstall } from "../../src/install/install-plan.ts";
import { dependentsFirst, installedDependents } from "../../src/install/uninstall.ts";
import { Store, type StoreSettings } from "../../src/store/store.ts";
import { writeFileAtomic } from "../../src/system/atomic-file.ts";
import { installNodes, makeNode } from "../support/installed.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const zlib = makeNode("zlib@1");
const newer = makeNode("zlib@2");
const app = makeNode("app", { l: [zlib] });

const newStore = (settings: Partial<StoreSettings> = {}) =>
  new Store({ root: temporaryDirectory(), ...settings });

test.each(["shared", "exclusive"] as const)(
  "a %s lock is never given on the prefix that a dead replacement left",
  async (mode) => {
    const store = newStore();
    await installNodes(store, [zlib]);
    const { path } = store.claimPrefix(zlib);
    (await new Store({ root: store.root }).lockPrefix(zlib, mode)).release();
    expect(readdirSync(path).sort()).toEqual([".spack", "bin"]);
  },
);

test("two nodes cannot be built in one prefix, even while it is empty", () => {
  const store = newStore({ projections: { all: "{name}" } });
  const claim = store.claimPrefix(zlib);
  expect(() => store.claimPrefix(newer)).toThrow(/is being filled with/);
  expect(existsSync(claim.path)).toBe(true);
  claim.abandon();
  expect(store.claimPrefix(newer).path).toBe(claim.path);
});

test("a prefix with names that are not UTF-8 is recorded, and removed", async () => {
  const store = newStore();
  const { path } = store.claimPrefix(zlib);
  const inLatin1 = (name: string) => Buffer.from(`${path}/${name}`, "latin1");
  mkdirSync(inLatin1("été"));
  writeFileSync(inLatin1("été/café"), "");
  chmodSync(inLatin1("été"), 0o500);
  await store.commit(zlib, { explicit: true });
  expect(store.isInstalled(zlib)).toBe(true);
  await store.remove([zlib]);
  expect(existsSync(path)).toBe(false);
});

test("a write clears the copies that killed writers left of that file, and no others", () => {
  const kept = [".spack.lock.mine.tmp", ".spack.yaml.12-ab.tmp"];
  const names = [".spack.lock.12-ab.tmp", ...kept];
  const folder = temporaryDirectory(Object.fromEntries(names.map((name) => [name, ""])));
  writeFileAtomic(join(folder, "spack.lock"), "new");
  expect(readdirSync(folder).sort()).toEqual([...kept, "spack.lock"]);
});

test.each([
  [0o2775, 0o2775, 0o664],
  [0o755, 0o700, 0o600],
  [0o1777, 0o700, 0o600],
])(
  "under umask 077, a root of mode %d decides who can use the store's files",
  async (root, folder, file) => {
    const umask = process.umask(0o077);
    onTestFinished(() => void process.umask(umask));
    const store = newStore();
    chmodSync(store.root, root);
    await installNodes(store, [zlib]);
    const directory = join(store.root, ".spack-db");
    for (const name of ["", ...readdirSync(directory, { recursive: true, encoding: "utf8" })]) {
      const status = statSync(join(directory, name));
      expect(status.mode & 0o7777, name).toBe(status.isDirectory() ? folder : file);
    }
  },
);

describe("a deprecated package", () => {
  async function storeWithDeprecated() {
    const store = newStore();
    await installNodes(store, [app, newer]);
    await store.editRecords((editor) => editor.deprecate(zlib.hash, newer.hash));
    const recordsOf = () =>
      JSON.parse(readFileSync(join(store.root, ".spack-db/index.json"), "utf8")).database.installs;
    return { store, recordsOf };
  }

  test("serves as a dependency, and is built again only with --overwrite", async () => {
    const { store } = await storeWithDeprecated();
    expect(planInstall([app], store)).toMatchObject({ tasks: [], installed: { length: 3 } });
    expect(() => planInstall([zlib], store)).toThrow(/deprecated in favor of zlib@2/);
    expect(planInstall([zlib], store, { overwrite: true }).tasks).toHaveLength(1);
  });

  test("loses its mark when it is built again", async () => {
    const { store, recordsOf } = await storeWithDeprecated();
    writeFiles(store.claimPrefix(zlib).path, { again: "" });
    await store.commit(zlib, { explicit: false });
    expect(recordsOf()[zlib.hash]).not.toHaveProperty("deprecated_for");
    expect(recordsOf()[newer.hash].ref_count).toBe(0);
    expect(readdirSync(dirname(store.prefixOf(zlib)))).toHaveLength(3);
  });

  test("loses its prefix when it is removed, though others still name it", async () => {
    const { store } = await storeWithDeprecated();
    await store.remove([zlib]);
    expect(store.recordOf(zlib.hash)?.status).toBe("missing");
    expect(existsSync(store.prefixOf(zlib))).toBe(false);
  });

  test("keeps its replacement for as long as it stays itself", async () => {
    const { store } = await storeWithDeprecated();
    const hashes = (nodes) => nodes.map(({ hash }) => hash);
    expect(hashes(installedDependents(store, [newer]))).toEqual(hashes([zlib, app]));
    expect(findGarbage(store, { roots: [app], keepBuildDependencies: false })).toEqual([]);
    const all = findGarbage(store, { roots: [], keepBuildDependencies: false });
    expect(hashes(dependentsFirst(store, all))).toEqual(hashes([app, zlib, newer]));
  });
});
