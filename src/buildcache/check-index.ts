import { mapConcurrently } from "../system/concurrency.ts";
import type { Storage } from "../system/storage/storage.ts";
import { blobKey, hashInKey, PACKAGE_MANIFESTS, readManifest } from "./manifest.ts";
import { indexedPackages, READS_AT_ONCE } from "./storage-index.ts";

export interface IndexCheck {
  readonly view?: string;
  readonly manifests: boolean;
  readonly blobs: boolean;
}

/** In the shape of Spack's report. Packages are named by hash. */
export interface IndexReport {
  readonly exists: boolean;
  readonly manifests: { readonly missing: string[]; readonly unindexed: string[] };
  readonly blobs: { readonly missing: Record<string, string[]> };
}

async function missingBlobs(storage: Storage, key: string): Promise<string[]> {
  const missing: string[] = [];
  for (const blob of (await readManifest(storage, key)) ?? [])
    if (!(await storage.exists(blobKey(blob)))) missing.push(blob.checksum);
  return missing;
}

/** Compares an index with what the cache holds. A partial one answers only for what it lists. */
export async function checkIndex(storage: Storage, check: IndexCheck): Promise<IndexReport> {
  const indexed = await indexedPackages(storage, check.view);
  const files = check.manifests || check.blobs ? await storage.list(PACKAGE_MANIFESTS) : [];
  const held = new Map(
    files.flatMap(({ key }) => {
      const hash = hashInKey(key);
      return hash && (!check.view || indexed?.has(hash)) ? [[hash, key] as const] : [];
    }),
  );
  const lacking = await mapConcurrently(
    check.blobs ? [...held] : [],
    READS_AT_ONCE,
    async ([hash, key]) => [hash, await missingBlobs(storage, key)] as const,
  );
  const missing = [...(indexed ?? [])].filter((hash) => !held.has(hash));
  const unindexed = [...held.keys()].filter((hash) => !indexed?.has(hash));
  return {
    exists: indexed !== undefined,
    manifests: check.manifests ? { missing, unindexed } : { missing: [], unindexed: [] },
    blobs: { missing: Object.fromEntries(lacking.filter(([, blobs]) => blobs.length > 0)) },
  };
}
