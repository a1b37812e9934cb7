import { existsSync, readdirSync, rmSync, truncateSync, utimesSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { copyPackage } from "../../src/buildcache/copy-package.ts";
import { packageManifestKey } from "../../src/buildcache/manifest.ts";
import { findPrunable, prune } from "../../src/buildcache/prune.ts";
import { untilNoPrune, withPruneNotice } from "../../src/buildcache/prune-notice.ts";
import { indexedPackages } from "../../src/buildcache/storage-index.ts";
import { FolderStorage } from "../../src/system/storage/folder-storage.ts";
import { S3Storage } from "../../src/system/storage/s3-storage.ts";
import { S3_ACCOUNT, temporaryS3 } from "../support/s3-server.ts";
import { temporaryDirectory } from "../support/temporary.ts";
import { app, lib, TestCache, tool } from "./test-cache.ts";

test("a prune takes the incomplete, the unwanted and the unused, and nothing else", async () => {
  const cache = new TestCache();
  await cache.push([tool, lib, app]);
  await cache.cache.updateIndex();
  expect(await findPrunable(cache.storage, undefined)).toEqual({ manifests: [], blobs: [] });
  rmSync((await cache.blobsOf(tool))[0]);
  const prunable = await findPrunable(cache.storage, new Set([tool.hash, app.hash]));
  expect(prunable.manifests.toSorted()).toEqual([lib, tool].map(packageManifestKey));
  expect(prunable.blobs).toHaveLength(3);
  await prune(cache.storage, new Set([tool.hash, app.hash]));
  expect(await cache.fetch(app)).toBe("app");
  truncateSync(cache.manifestOf(app), 5);
  await expect(findPrunable(cache.storage, undefined)).rejects.toThrow("Cannot tell what");
});

/** Makes the calls of a method whose key matches wait, until `release` is called. */
function hold(storage: FolderStorage, method: "write" | "remove", pattern: RegExp) {
  const original = storage[method].bind(storage) as (...args: unknown[]) => Promise<void>;
  const gate = { reached: false, release: () => {} };
  const released = new Promise<void>((resolve) => (gate.release = resolve));
  storage[method] = async (key: string, ...rest: unknown[]) => {
    if (pattern.test(key)) {
      gate.reached = true;
      await released;
    }
    return original(key, ...rest);
  };
  return gate;
}

const until = (condition: () => unknown) =>
  vi.waitUntil(condition, { timeout: 30_000, interval: 2 });

function skipSeconds(seconds: number): void {
  const now = Date.now.bind(Date);
  const later = seconds * 1000;
  const original = Date.now;
  Date.now = () => now() + later;
  onTestFinished(() => void (Date.now = original));
}

describe("a prune that has chosen the blobs of a writer, and deletes them after its manifest", () => {
  async function overlap(cache: TestCache, write: () => Promise<unknown>) {
    const manifest = hold(cache.storage, "write", /manifest\.json$/);
    let hasEnded = false;
    const writing = write().finally(() => (hasEnded = true));
    await until(() => manifest.reached);
    const pruner = new FolderStorage(cache.url);
    const removal = hold(pruner, "remove", /^blobs/);
    const pruning = prune(pruner, undefined);
    await until(() => removal.reached);
    manifest.release();
    await until(() => hasEnded || cache.warnings.length > 0);
    removal.release();
    await Promise.all([writing, pruning]);
    expect(readdirSync(`${cache.url}/v3/prunes`)).toEqual([]);
  }

  test("loses nothing of a push", async () => {
    const cache = new TestCache();
    await overlap(cache, () => cache.push([app]));
    expect(await cache.fetch(app)).toBe("app");
  });

  test("loses nothing of a sync", async () => {
    const [source, cache] = [new TestCache(), new TestCache()];
    await source.push([app]);
    const settings = { scratch: cache.scratch, warn: cache.settings.warn };
    await overlap(cache, () =>
      copyPackage(source.storage, cache.storage, packageManifestKey(app), settings),
    );
    expect(await cache.fetch(app)).toBe("app");
  });

  test("loses nothing of an index", async () => {
    const cache = new TestCache();
    await cache.push([app]);
    await overlap(cache, () => cache.cache.updateIndex());
    expect([...(await indexedPackages(cache.storage))!.keys()]).toEqual([app.hash]);
  });
});

test("a prune that has chosen a broken entry does not take the push that mends it", async () => {
  const cache = new TestCache();
  await cache.push([app]);
  rmSync((await cache.blobsOf(app))[0]);
  const pruner = new FolderStorage(cache.url);
  const removal = hold(pruner, "remove", /manifest\.json$/);
  const pruning = prune(pruner, undefined);
  await until(() => removal.reached);
  const pushing = cache.push([app]);
  await until(() => cache.warnings.length > 0);
  removal.release();
  expect((await pruning).manifests).toHaveLength(1);
  expect(await pushing).toEqual(["pushed"]);
  expect(await cache.fetch(app)).toBe("app");
});

test("a push gives up on a prune that has gone silent, which then deletes no more", async () => {
  const cache = new TestCache();
  await cache.push([lib]);
  const pruner = new FolderStorage(cache.url);
  const removal = hold(pruner, "remove", /manifest\.json$/);
  const pruning = prune(pruner, new Set([app.hash]));
  const blobs = await cache.blobsOf(lib);
  await until(() => removal.reached);
  const pushing = cache.push([app]);
  await until(() => cache.warnings.length > 0);
  skipSeconds(61);
  expect(await pushing).toEqual(["pushed"]);
  removal.release();
  await expect(pruning).rejects.toThrow("stops before it can harm a push");
  expect(blobs.map(existsSync)).toEqual([true, true]);
});

test("in a bucket too, a writer waits until the notice is gone", async () => {
  const variables = { HOME: temporaryDirectory() };
  const account = { ...S3_ACCOUNT, endpoint: await temporaryS3() };
  const bucket = new S3Storage("s3://binaries/team", account, { variables });
  const events: string[] = [];
  let waiting = Promise.resolve(0);
  await withPruneNotice(bucket, async () => {
    waiting = untilNoPrune(bucket, () => events.push("waits")).then(() => events.push("goes on"));
    await until(() => events.length > 1);
    events.push("ends");
  });
  await waiting;
  expect([...new Set(events)]).toEqual(["waits", "ends", "goes on"]);
});

test("a blob that is newer than the prune is spared", async () => {
  const cache = new TestCache();
  await cache.push([app]);
  const [archive, description] = await cache.blobsOf(app);
  rmSync(cache.manifestOf(app));
  utimesSync(archive, new Date(), new Date(Date.now() + 60_000));
  await prune(cache.storage, undefined);
  expect([archive, description].map(existsSync)).toEqual([true, false]);
});
