import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeInstallManifest } from "../../src/build/install-manifest.ts";
import { deprecate } from "../../src/install/deprecate.ts";
import { Hooks } from "../../src/install/hooks.ts";
import { specToJson } from "../../src/spec/spec-json.ts";
import { reindex } from "../../src/store/reindex.ts";
import { Store, type StoreSettings } from "../../src/store/store.ts";
import { externalAt, installNodes, makeNode } from "../support/installed.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const gcc = makeNode("gcc@12", {}, externalAt("/usr"));
const cmake = makeNode("cmake");
const zlib = makeNode("zlib@1.2", { b: [gcc] });
const newZlib = makeNode("zlib@1.3", { b: [gcc] });
const app = makeNode("app", { b: [gcc, cmake], l: [zlib] });

async function filledStore(roots = [app], settings: Partial<StoreSettings> = {}) {
  const root = join(temporaryDirectory(), "store");
  const open = () => new Store({ root, ...settings });
  const store = open();
  await installNodes(store, roots);
  for (const { spec, path, upstream } of store.records())
    if (!spec.external && !upstream) await writeInstallManifest(path);
  const index = join(root, ".spack-db/index.json");
  const warnings: string[] = [];
  return {
    ...{ root, store, open, index, warnings },
    rebuild: () => reindex(open(), (message) => warnings.push(message)),
    records: () => JSON.parse(readFileSync(index, "utf8")).database.installs,
    names: () =>
      open()
        .records()
        .map(({ name }) => name)
        .sort(),
  };
}

const withoutHistory = (records) =>
  Object.fromEntries(
    Object.entries<object>(records).map(([hash, record]) => [
      hash,
      { ...record, explicit: undefined, installation_time: undefined },
    ]),
  );

describe("reindex", () => {
  test("leaves a sound database as it was", async () => {
    const { rebuild, records, warnings } = await filledStore();
    const before = records();
    expect(await rebuild()).toMatchObject({ installed: 4, recovered: 0 });
    expect(records()).toEqual(before);
    expect(warnings).toEqual([]);
  });

  test.each<[string, (text: string) => string | undefined]>([
    ["lost", () => undefined],
    ["empty", () => ""],
    ["cut short", (text) => text.slice(0, text.length / 2)],
    ["of another shape", () => "[1]"],
    ["spoilt in one record", (text) => text.replace('"version":"1.2"', '"version":')],
    [
      "without a record",
      (text) => text.replace(`"${zlib.hash}":{"spec"`, `"${"a".repeat(32)}":{"spec"`),
    ],
    ["too old to read", () => '{"database":{"version":"0.9.3","installs":{}}}'],
  ])("rebuilds a database that is %s", async (_, damage) => {
    const { rebuild, records, index } = await filledStore([app], {
      projections: { all: "{name}/{version}" },
    });
    const before = records();
    const damaged = damage(readFileSync(index, "utf8"));
    if (damaged === undefined) rmSync(index);
    else writeFileSync(index, damaged);
    const { backup } = await rebuild();
    expect(withoutHistory(records())).toEqual(withoutHistory(before));
    expect(records()[app.hash].explicit).toBe(true);
    expect(backup && readFileSync(backup, "utf8")).toBe(damaged);
  });

  test("refuses a newer database, and leaves it untouched", async () => {
    const { rebuild, index } = await filledStore();
    const newer = readFileSync(index, "utf8").replace('"version":"8"', '"version":"9"');
    writeFileSync(index, newer);
    await expect(rebuild()).rejects.toMatchObject({ code: "DATABASE_TOO_NEW" });
    expect(readFileSync(index, "utf8")).toBe(newer);
    expect(existsSync(`${index}.bkp`)).toBe(false);
  });

  test("upgrades an older database, and keeps its marks", async () => {
    const { rebuild, records, index, open } = await filledStore();
    const before = records();
    writeFileSync(index, readFileSync(index, "utf8").replace('"version":"8"', '"version":"7"'));
    await rebuild();
    open().checkWritable();
    expect(records()).toEqual(before);
  });

  test("marks a prefix that was deleted by hand as missing", async () => {
    const { rebuild, store, open, warnings } = await filledStore();
    rmSync(store.prefixOf(cmake), { recursive: true });
    await rebuild();
    expect(open().recordOf(cmake.hash)?.status).toBe("missing");
    expect(warnings).toEqual([expect.stringMatching(/^cmake.*prefix is gone/)]);
  });

  test("does not take a killed build for an installation", async () => {
    const { rebuild, store, names, warnings, index } = await filledStore([zlib]);
    const files = (node) => ({ ".spack/spec.json": JSON.stringify(specToJson(node)), "lib/a": "" });
    // Spack writes the spec file first. tspack can be killed between its manifest and its record.
    writeFiles(store.prefixOf(cmake), files(cmake));
    writeFiles(store.claimPrefix(newZlib).path, files(newZlib));
    await writeInstallManifest(store.prefixOf(newZlib));
    rmSync(index);
    await rebuild();
    expect(names()).toEqual(["gcc", "zlib"]);
    expect(warnings.filter((warning) => warning.includes("did not finish"))).toHaveLength(2);
  });

  test("keeps an installation that a killed overwrite had set aside", async () => {
    const { rebuild, store, open, index } = await filledStore([cmake]);
    const { path } = store.claimPrefix(cmake);
    rmSync(index);
    await rebuild();
    await open().recover();
    expect(open().isInstalled(cmake)).toBe(true);
    expect(existsSync(join(path, "bin/cmake"))).toBe(true);
  });

  test("passes over a spec file that cannot be read, unless a record vouches for it", async () => {
    const { rebuild, store, names, index, warnings } = await filledStore([cmake, zlib]);
    writeFiles(store.prefixOf(cmake), { ".spack/spec.json": "{" });
    await rebuild();
    expect(names()).toEqual(["cmake", "gcc", "zlib"]);
    rmSync(index);
    await rebuild();
    expect(names()).toEqual(["gcc", "zlib"]);
    expect(warnings.at(-1)).toMatch(/Cannot read .*spec\.json/);
  });

  test("points a copied store at its own prefixes", async () => {
    const { root, store } = await filledStore();
    const copy = `${root}-copy`;
    cpSync(root, copy, { recursive: true });
    await reindex(new Store({ root: copy }), () => {});
    const record = new Store({ root: copy }).recordOf(zlib.hash);
    expect(record).toMatchObject({
      path: store.prefixOf(zlib).replace(root, copy),
      explicit: false,
    });
  });

  test("leaves what an upstream holds to the upstream", async () => {
    const upstream = await filledStore([zlib]);
    const { rebuild, records, index } = await filledStore([app], { upstreams: [upstream.root] });
    rmSync(index);
    await rebuild();
    expect(Object.keys(records()).sort()).toEqual([app.hash, cmake.hash].sort());
  });

  test("finds deprecated packages by their links", async () => {
    const { rebuild, records, store, index } = await filledStore([app, newZlib]);
    const hooks = new Hooks(() => {});
    const settings = { store, hooks, signal: new AbortController().signal, onDeprecated() {} };
    await deprecate({ node: zlib, replacement: newZlib }, settings);
    const before = records();
    expect(before[zlib.hash]).toMatchObject({ installed: false, deprecated_for: newZlib.hash });
    rmSync(index);
    await rebuild();
    expect(withoutHistory(records())).toEqual(withoutHistory(before));
  });
});
