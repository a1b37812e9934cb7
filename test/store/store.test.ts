import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { parseSpec } from "../../src/spec/parse.ts";
import { padRoot } from "../../src/store/layout.ts";
import { Store, type StoreSettings } from "../../src/store/store.ts";
import { externalAt, installNodes, makeNode } from "../support/installed.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const zlib = makeNode("zlib@1.3");
const cmake = makeNode("cmake");
const app = makeNode("app", { bl: [zlib], b: [cmake] });

const newStore = (settings: Partial<StoreSettings> = {}) =>
  new Store({ root: temporaryDirectory(), ...settings });
const indexOf = ({ root }: Store) => join(root, ".spack-db/index.json");
const namesIn = ({ root }: Store) =>
  new Store({ root })
    .records()
    .map(({ name }) => name)
    .sort();

function countsIn(store: Store) {
  const { installs } = JSON.parse(readFileSync(indexOf(store), "utf8")).database;
  const records = Object.values<{ spec: { name: string }; ref_count: number; installed: boolean }>(
    installs,
  );
  return records
    .map((one) => `${one.spec.name} ${one.ref_count}${one.installed ? "" : " missing"}`)
    .sort();
}

async function storeWithApp(settings?: Partial<StoreSettings>) {
  const store = newStore(settings);
  await installNodes(store, [app]);
  return store;
}

describe("records", () => {
  test("are counted as Spack counts them, and outlive their prefix while named", async () => {
    const store = await storeWithApp();
    expect(countsIn(store)).toEqual(["app 0", "cmake 1", "zlib 1"]);
    await store.remove([cmake]);
    expect(countsIn(store)).toEqual(["app 0", "cmake 1 missing", "zlib 1"]);
    expect(new Store({ root: store.root }).recordOf(app.hash)?.spec.find("cmake")?.hash).toBe(
      cmake.hash,
    );
    await store.remove([app]);
    expect(countsIn(store)).toEqual(["zlib 0"]);
    await store.remove([zlib]);
    expect(readdirSync(store.root)).toEqual([".spack-db"]);
    expect(namesIn(store)).toEqual([]);
  });

  test("name build dependencies that were never installed", async () => {
    const store = newStore();
    await installNodes(store, [zlib]);
    store.claimPrefix(app);
    await store.commit(app, { explicit: true });
    expect(countsIn(store)).toEqual(["app 0", "cmake 1 missing", "zlib 1"]);
  });

  test("keep what a spliced node was built as", async () => {
    const store = await storeWithApp();
    const spliced = makeNode("app", { l: [makeNode("zlib@2")] }, { buildSpec: app });
    await installNodes(store, [spliced]);
    await store.remove([app]);
    expect(
      new Store({ root: store.root }).records().find(({ name }) => name === "app")?.spec.buildSpec
        ?.hash,
    ).toBe(app.hash);
  });

  test("stay explicit until marked otherwise", async () => {
    const store = await storeWithApp();
    await store.commit(app, { explicit: false });
    expect(store.query(undefined, { explicit: true }).map(({ name }) => name)).toEqual(["app"]);
    await store.markExplicit(app, false);
    expect(store.query(undefined, { explicit: true })).toEqual([]);
  });

  test("of writers that have not seen each other are all kept", async () => {
    const root = temporaryDirectory();
    const stores = Array.from({ length: 8 }, () => new Store({ root }));
    for (const store of stores) store.records();
    await Promise.all(stores.map((store, index) => installNodes(store, [makeNode(`lib${index}`)])));
    expect(namesIn(stores[0])).toHaveLength(8);
  });

  test("change the verifier, which tells Spack to read again", async () => {
    const store = await storeWithApp();
    const verifier = () => readFileSync(join(store.root, ".spack-db/index_verifier"), "utf8");
    const before = verifier();
    await store.markExplicit(zlib);
    expect(verifier()).not.toBe(before);
  });
});

describe("the index file", () => {
  test("is read in any layout, and unknown fields survive a write", async () => {
    const store = await storeWithApp();
    const json = JSON.parse(readFileSync(indexOf(store), "utf8"));
    json.database.installs[zlib.hash].origin = "elsewhere";
    writeFileSync(indexOf(store), JSON.stringify(json, null, 2));
    expect(namesIn(store)).toEqual(["app", "cmake", "zlib"]);
    await new Store({ root: store.root }).markExplicit(zlib);
    expect(readFileSync(indexOf(store), "utf8")).toContain('"origin":"elsewhere"');
  });

  test("may hold text and attributes that look like records", async () => {
    const store = await storeWithApp();
    const lookalike = {
      a: 1,
      ["b".repeat(32)]: { spec: { name: "ghost" } },
      text: '":{"spec":{"name":"é',
    };
    await installNodes(store, [
      makeNode("odd", {}, { external: { path: "/odd", extraAttributes: lookalike } }),
    ]);
    expect(namesIn(store)).toEqual(["app", "cmake", "odd", "zlib"]);
  });

  test.each([
    ["newer", (text: string) => text.replace('"version":"8"', '"version":"9"'), "DATABASE_TOO_NEW"],
    ["older", (text: string) => text.replace('"version":"8"', '"version":"7"'), "DATABASE_TOO_OLD"],
    ["cut short", (text: string) => text.slice(0, -40), "DATABASE_DAMAGED"],
    [
      "garbled",
      (text: string) => text.replace('"installed":true', '"installed":tr'),
      "DATABASE_DAMAGED",
    ],
    ["empty", () => "", "DATABASE_DAMAGED"],
  ])("is left untouched, with every prefix, when %s", async (_, change, code) => {
    const { root } = await storeWithApp();
    const store = new Store({ root });
    const text = change(readFileSync(indexOf(store), "utf8"));
    writeFileSync(indexOf(store), text);
    await expect(store.remove([app])).rejects.toMatchObject({ code });
    expect(() => store.claimPrefix(zlib)).toThrow(expect.objectContaining({ code }));
    expect(readFileSync(indexOf(store), "utf8")).toBe(text);
    expect(readdirSync(join(root, "linux-x86_64"))).toHaveLength(3);
  });

  const [oldHash, otherHash] = ["a".repeat(32), "b".repeat(32)];
  const fields = {
    version: "1.0",
    arch: { platform: "linux", platform_os: "centos7", target: "x86_64" },
    compiler: { name: "gcc", version: "9.3.0" },
  };
  const edge = { name: "zlib", hash: otherHash };
  test.each([
    [
      5,
      (name: string, needs: boolean) => ({
        [name]: {
          ...fields,
          dependencies: needs ? { zlib: { hash: otherHash, type: ["link"] } } : {},
        },
      }),
    ],
    [
      6,
      (name: string, needs: boolean) => ({
        name,
        ...fields,
        dependencies: needs ? [{ ...edge, type: ["link"] }] : [],
      }),
    ],
    [
      7,
      (name: string, needs: boolean) => ({
        name,
        ...fields,
        dependencies: needs ? [{ ...edge, parameters: { deptypes: ["link"], virtuals: [] } }] : [],
      }),
    ],
  ])("of version %i is read", (version, node) => {
    const installs = {
      [oldHash]: { spec: node("old", true), path: "/old", installed: true },
      [otherHash]: { spec: node("zlib", false), path: "/zlib", installed: true },
    };
    const root = temporaryDirectory({
      ".spack-db/index.json": JSON.stringify({ database: { installs, version: `${version}` } }),
    });
    expect(
      new Store({ root }).query(parseSpec("old %gcc@9 ^zlib")).map(({ path }) => path),
    ).toEqual(["/old"]);
  });
});

describe("prefixes", () => {
  test("follow the first projection that fits", () => {
    const store = newStore({
      projections: { all: "{name}/{hash:4}", "^zlib": "with-zlib/{name}-{^zlib.version}" },
    });
    expect(store.prefixOf(app)).toBe(`${store.root}/with-zlib/app-1.3`);
    expect(store.prefixOf(cmake)).toBe(`${store.root}/cmake/${cmake.hash.slice(0, 4)}`);
  });

  test("stay where they were installed when the projections change", async () => {
    const store = await storeWithApp();
    expect(new Store({ root: store.root, projections: { all: "{name}" } }).prefixOf(app)).toBe(
      store.prefixOf(app),
    );
  });

  test.each(["../{name}", "/etc/{name}", ".", ".spack-db"])("cannot be projected to %s", (all) => {
    expect(() => newStore({ projections: { all } }).prefixOf(app)).toThrow(/no place of its own/);
  });

  test.each([
    [4, "/opt"],
    [12, "/opt/__spack"],
    [32, "/opt/__spack_path_placeholder___"],
    [35, "/opt/__spack_path_placeholder__/__s"],
  ])("are padded to %i", (length, root) => {
    expect(padRoot("/opt", length)).toBe(root);
  });

  test("are never taken from another package or from the user", async () => {
    const store = newStore({ projections: { all: "{name}" } });
    await installNodes(store, [zlib]);
    writeFiles(store.root, { "cmake/notes.txt": "mine" });
    expect(() => store.claimPrefix(makeNode("zlib@2"))).toThrow(/is taken by zlib/);
    expect(() => store.claimPrefix(cmake)).toThrow(/did not put there/);
    expect(existsSync(join(store.root, "zlib/bin/zlib"))).toBe(true);
    expect(existsSync(join(store.root, "cmake/notes.txt"))).toBe(true);
  });

  test("are cleared of what an unrecorded build left", () => {
    const store = newStore();
    writeFiles(store.prefixOf(zlib), { "lib/half.o": "" });
    expect(readdirSync(store.claimPrefix(zlib).path)).toEqual([]);
  });

  test("come back when their replacement is abandoned", async () => {
    const store = await storeWithApp();
    const claim = store.claimPrefix(zlib);
    writeFiles(claim.path, { half: "" });
    claim.abandon({ keep: true });
    expect(readdirSync(claim.path).sort()).toEqual([".spack", "bin"]);
    expect(readdirSync(join(store.root, "linux-x86_64"))).toHaveLength(3);
  });

  test("are recovered only when their builder is gone", async () => {
    const store = newStore();
    const lock = await store.lockPrefix(zlib, "exclusive");
    const { path } = store.claimPrefix(zlib);
    await new Store({ root: store.root }).recover();
    expect(existsSync(path)).toBe(true);
    lock.release();
    await new Store({ root: store.root }).recover();
    expect(existsSync(path)).toBe(false);
  });

  test("are removed with read-only folders, without following links", async () => {
    const store = await storeWithApp();
    const outside = temporaryDirectory({ keep: "" });
    symlinkSync(outside, join(store.prefixOf(app), "link"));
    chmodSync(join(store.prefixOf(app), "bin"), 0o555);
    await store.remove([app]);
    expect([existsSync(store.prefixOf(app)), readdirSync(outside)]).toEqual([false, ["keep"]]);
  });

  test("of externals, and outside the store, are never removed", async () => {
    const outside = temporaryDirectory({ keep: "" });
    const warn = vi.fn();
    const store = await storeWithApp({ warn });
    const external = makeNode("site", {}, externalAt(outside));
    await installNodes(store, [external]);
    writeFileSync(
      indexOf(store),
      readFileSync(indexOf(store), "utf8").replace(store.prefixOf(app), outside),
    );
    await store.remove([external]);
    await store.remove([app]);
    expect([namesIn(store), readdirSync(outside)]).toEqual([["cmake", "zlib"], ["keep"]]);
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("outside the store"));
  });

  test("are removed when the root is reached through a link", async () => {
    const store = await storeWithApp();
    const alias = join(temporaryDirectory(), "alias");
    symlinkSync(store.root, alias);
    await new Store({ root: alias }).remove([app]);
    expect(existsSync(store.prefixOf(app))).toBe(false);
  });
});

describe("upstreams", () => {
  test("are used in place, and never written", async () => {
    const upstream = newStore();
    await installNodes(upstream, [zlib]);
    const before = readFileSync(indexOf(upstream), "utf8");
    const store = await storeWithApp({ upstreams: [upstream.root] });
    expect(countsIn(store)).toEqual(["app 0", "cmake 1"]);
    expect(store.prefixOf(zlib)).toBe(upstream.prefixOf(zlib));
    expect(store.query(undefined, { tree: "upstream" }).map(({ name }) => name)).toEqual(["zlib"]);
    await expect(store.remove([zlib])).rejects.toMatchObject({ code: "UPSTREAM" });
    expect(readFileSync(indexOf(upstream), "utf8")).toBe(before);
  });

  test("may vanish without hiding their dependents", async () => {
    const upstream = newStore();
    await installNodes(upstream, [zlib]);
    const { root } = await storeWithApp({ upstreams: [upstream.root] });
    const warn = vi.fn();
    expect(new Store({ root, warn }).query(parseSpec("app"))).toHaveLength(1);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining("needs zlib/"));
  });
});

test("a waiting process says what for, and then sees what was installed", async () => {
  const builder = newStore();
  const lock = await builder.lockPrefix(zlib, "exclusive");
  builder.claimPrefix(zlib);
  const onWait = vi.fn(() => void builder.commit(zlib, { explicit: true }).then(lock.release));
  const waiter = new Store({ root: builder.root, locks: { enabled: true, onWait } });
  expect(waiter.isInstalled(zlib)).toBe(false);
  (await waiter.lockPrefix(zlib, "shared")).release();
  expect(onWait).toHaveBeenCalledExactlyOnceWith(
    expect.stringContaining(`zlib/${zlib.hash.slice(0, 7)}`),
  );
  expect(waiter.isInstalled(zlib)).toBe(true);
});

test("with locks off no lock file is made, and a query makes no file at all", async () => {
  const store = await storeWithApp({ locks: { enabled: false } });
  expect(
    readdirSync(join(store.root, ".spack-db")).filter((name) => name.includes("lock")),
  ).toEqual([]);
  const empty = newStore();
  expect([empty.records(), readdirSync(empty.root)]).toEqual([[], []]);
});
