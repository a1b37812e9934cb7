import { posix } from "node:path";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import { blobKey, hashInKey, MANIFESTS, readManifest } from "./manifest.ts";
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
 * nothing else names. What is written while this runs is spared.
 */
export async function findPrunable(
  storage: Storage,
  keep: ReadonlySet<string> | undefined,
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
  const newer = [...(await listManifests())].flatMap(([key, time]) =>
    before.get(key) === time ? [] : key,
  );

  const isUnwanted = (key: string): boolean => {
    const hash = hashInKey(key);
    return keep !== undefined && hash !== undefined && !keep.has(hash);
  };
  const manifests = [...named].flatMap(([key, needed]) =>
    !newer.includes(key) && (isUnwanted(key) || !needed.every((blob) => blobs.has(blob)))
      ? key
      : [],
  );
  for (const key of manifests) named.delete(key);
  for (const needed of [...named.values(), ...(await references(storage, newer)).values()]) {
    for (const blob of needed) blobs.delete(blob);
  }
  return { manifests, blobs: [...blobs] };
}

/** Manifests go first, so that none is ever left without its blobs. */
export async function prune(storage: Storage, { manifests, blobs }: Prunable): Promise<void> {
  for (const keys of [manifests, blobs])
    await mapConcurrently(keys, READS_AT_ONCE, (key) => storage.remove(key));
}
