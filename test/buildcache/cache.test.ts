import { readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { specDocument } from "../../src/buildcache/documents.ts";
import { refreshIndexCopy } from "../../src/buildcache/refresh-index.ts";
import { StorageCache } from "../../src/buildcache/storage-cache.ts";
import { indexedPackages } from "../../src/buildcache/storage-index.ts";
import { signerFrom } from "../../src/buildcache/trust/signatures.ts";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { Version } from "../../src/spec/version.ts";
import { FolderStorage } from "../../src/system/storage/folder-storage.ts";
import { indexDocument } from "../support/cache-index.ts";
import { sha256 } from "../support/archives.ts";
import { serveFolder } from "../support/folder-server.ts";
import { temporaryServer } from "../support/http-server.ts";
import { makeNode } from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";
import { app, lib, otherKey, sign, TestCache, tool } from "./test-cache.ts";

describe("what is refused names its cause", () => {
  const edit = (path: string, change: (text: string) => string) =>
    writeFileSync(path, change(readFileSync(path, "utf8")));
  const cases: [string, (cache: TestCache) => Promise<unknown>, RegExp, boolean][] = [
    ["no signature", (c) => c.push([app], { force: true }), /unsigned/, true],
    [
      "a stranger's signature",
      async (c) => c.push([app], { force: true, sign: await signerFrom(otherKey) }),
      /key [\dA-F]{16}, which is not trusted/,
      true,
    ],
    [
      "an edited manifest",
      async (c) => edit(c.manifestOf(app), (text) => text.replace(": 3,", ":  3,")),
      /signature does not verify/,
      true,
    ],
    [
      "a truncated manifest",
      async (c) => truncateSync(c.manifestOf(app), 200),
      /signature cannot be read/,
      false,
    ],
    [
      "another package's manifest",
      async (c) => edit(c.manifestOf(app), () => readFileSync(c.manifestOf(lib), "utf8")),
      /another package, lib/,
      false,
    ],
    [
      "an edited archive",
      async (c) => writeFileSync((await c.blobsOf(app))[0], "ape"),
      /tampered with: its SHA-256 checksum/,
      false,
    ],
    [
      "a truncated archive",
      async (c) => truncateSync((await c.blobsOf(app))[0], 1),
      /truncated, with 1 of 3 bytes/,
      false,
    ],
    [
      "a missing archive",
      async (c) => rmSync((await c.blobsOf(app))[0]),
      /missing from the cache/,
      false,
    ],
    [
      "an edited spec file",
      async (c) => writeFileSync((await c.blobsOf(app))[1], "{}"),
      /does not match its checksum/,
      false,
    ],
  ];
  test.each(cases)("%s", async (_, spoil, cause, passesUnsigned) => {
    const cache = new TestCache();
    await cache.push([lib, app]);
    await spoil(cache);
    expect(await cache.fetch(app)).toMatch(cause);
    expect(await cache.fetch(app, [{ signed: false }])).toMatch(
      passesUnsigned ? /^app$/ : /is refused/,
    );
  });
});

test("the next mirror supplies what the first has damaged, or may not give", async () => {
  const [first, second] = [new TestCache(), new TestCache()];
  for (const cache of [first, second]) await cache.push([app]);
  truncateSync((await first.blobsOf(app))[0], 1);
  expect(await first.fetch(app, [{}, { url: second.url }])).toBe("app");
  expect(await second.fetch(app, [{ exclude_binary: ["^lib"] }])).toBe("");
});

test("a push skips what is there, but mends what is broken or unsigned", async () => {
  const cache = new TestCache();
  await cache.push([app], {});
  expect(await cache.push([app], {})).toEqual(["present"]);
  expect(await cache.push([app])).toEqual(["pushed"]);
  rmSync((await cache.blobsOf(app))[0]);
  expect(await cache.push([app])).toEqual(["pushed"]);
  expect(await cache.fetch(app)).toBe("app");
});

test("an index that is written late does not lose what was pushed meanwhile", async () => {
  const cache = new TestCache();
  await cache.push([lib]);
  const slow = new FolderStorage(cache.url);
  slow.write = async (name, contents) => {
    await cache.push([app]);
    await cache.cache.updateIndex();
    await cache.storage.write(name, contents);
  };
  await new StorageCache(slow, cache.settings.warn).updateIndex();
  expect([...(await indexedPackages(cache.storage))!.keys()].sort()).toEqual(
    [app.hash, lib.hash].sort(),
  );
});

test("the copy of an index is revalidated by ETag, and outlasts its server", async () => {
  const cache = new TestCache();
  await cache.push([lib]);
  await cache.cache.updateIndex();
  const { url, requests, server } = await temporaryServer(serveFolder(cache.url));
  const settings = { ...cache.settings, directory: temporaryDirectory(), freshSeconds: 0 };
  const refresh = async (more = {}) =>
    (await refreshIndexCopy({ name: "web", url }, { ...settings, ...more }))!;
  expect((await refresh()).specsNamed("tool")).toEqual([]);
  requests.length = 0;
  expect((await refresh()).specsNamed("lib")[0].find("tool")?.hash).toBe(tool.hash);
  await refresh({ freshSeconds: 600 });
  expect(requests.map(({ headers }) => "if-none-match" in headers)).toEqual([true]);
  await cache.push([app]);
  await cache.cache.updateIndex();
  expect((await refresh()).specsWithHash(app.hash.slice(0, 5)).map(({ name }) => name)).toEqual([
    "app",
  ]);
  server.closeAllConnections();
  server.close();
  expect((await refresh()).holds(app)).toBe(true);
  expect(cache.warnings).toEqual([expect.stringContaining("its last copy is used")]);
});

test("layout 2 is read", async () => {
  const old = ConcreteSpec.create({
    ...makeNode("old"),
    hash: "o".repeat(32),
    specFormat: 4,
    legacyCompiler: { name: "gcc", version: Version.parse("12.2.0") },
  });
  const cache = new TestCache();
  const arch = `${old.platform}-${old.os}-${old.target}`;
  const stem = `${arch}-gcc-12.2.0-old-${old.version}-${old.hash}`;
  const description = {
    ...specDocument(old),
    binary_cache_checksum: { hash_algorithm: "sha256", hash: sha256("old") },
  };
  const files = {
    [`${stem}.spec.json.sig`]: await sign(JSON.stringify(description)),
    [`${arch}/gcc-12.2.0/old-${old.version}/${stem}.spack`]: "old",
    "index.json": await indexDocument([old]),
  };
  for (const [name, text] of Object.entries(files))
    await cache.storage.write(`build_cache/${name}`, Buffer.from(text));
  const settings = { ...cache.settings, directory: cache.scratch, freshSeconds: 0 };
  const [listed] = (await refreshIndexCopy({ name: "old", url: cache.url }, settings))!.specsNamed(
    "old",
  );
  expect(await cache.fetch(listed)).toBe("old");
});
