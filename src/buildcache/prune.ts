import { posix } from "node:path";
import { setImmediate } from "node:timers/promises";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { Storage } from "../system/storage/storage.ts";
import { blobKey, hashInKey, MANIFESTS, readManifest } from "./manifest.ts";
import { withPruneNotice } from "./prune-notice.ts";
import { isDamage, READS_AT_ONCE } from "./storage-index.ts";

export interface Prunable {
  readonly manifests: readonly string[];
  readonly blobs: readonly string[];
}

/** The blobs of each manifest. Those of one that cannot be read are unknown, so nothing may go. */
async function references(
  storage: Storage,
  keys: readonly string[],
): Promise<Map<string, string[]>> {
  const pairs = await mapConcurrently(keys, READS_AT_ONCE, async (key) => {
    // Reading a folder never yields, and the notice is renewed by a timer.
    await setImmediate();
    try {
      return [key, ((await readManifest(storage, key)) ?? []).map(blobKey)] as const;
    } catch (cause) {
      if (!isDamage(cause)) throw cause;
      throw new TspackError(cause.code, `Cannot tell what ${key} needs. ${cause.message}`, {
        hint: "Push that package again with --force, or delete the file. Nothing was pruned.",
      });
    }
  });
  return new Map(pairs);
}

/**
 * What a cache can do without: packages outside `keep`, manifests that lack a blob, and blobs that
 * nothing else names. What is written after `startedAt` is spared, for the sake of Spack's pushes,
 * which know nothing of notices.
 */
export async function findPrunable(
  storage: Storage,
  keep: ReadonlySet<string> | undefined,
  startedAt = Infinity,
): Promise<Prunable> {
  const listManifests = async (): Promise<Map<string, number>> => {
    const files = (await storage.list(MANIFESTS)).filter(({ key }) =>
      key.endsWith(".manifest.json"),
    );
    return new Map(files.map(({ key, modified }) => [key, modified]));
  };
  const before = await listManifests();
  const named = await references(storage, [...before.keys()]);
  const files = await storage.list("blobs/sha256");
  const blobs = new Set(
    files.map(({ key }) => key).filter((key) => /^[\da-f]{64}$/.test(posix.basename(key))),
  );
  const newer = new Set(
    [...(await listManifests())].flatMap(([key, time]) => (before.get(key) === time ? [] : key)),
  );

  const isUnwanted = (key: string): boolean => {
    const hash = hashInKey(key);
    return keep !== undefined && hash !== undefined && !keep.has(hash);
  };
  const manifests = [...named].flatMap(([key, needed]) =>
    !newer.has(key) && (isUnwanted(key) || !needed.every((blob) => blobs.has(blob))) ? key : [],
  );
  for (const key of manifests) named.delete(key);
  for (const needed of [...named.values(), ...(await references(storage, [...newer])).values()]) {
    for (const blob of needed) blobs.delete(blob);
  }
  for (const { key, modified } of files) if (modified > startedAt) blobs.delete(key);
  return { manifests, blobs: [...blobs] };
}

/** Removes what is prunable, and returns it. */
export function prune(
  storage: Storage,
  keep: ReadonlySet<string> | undefined,
  signal?: AbortSignal,
): Promise<Prunable> {
  return withPruneNotice(storage, async (notice) => {
    const prunable = await findPrunable(storage, keep, notice.postedAt);
    pausePoint("buildcache:before-prune");
    // Manifests go first, so that none is ever left without its blobs.
    for (const keys of [prunable.manifests, prunable.blobs]) {
      await mapConcurrently(keys, READS_AT_ONCE, (key) => {
        signal?.throwIfAborted();
        notice.requireValid();
        return storage.remove(key);
      });
    }
    return prunable;
  });
}
