import { TspackError, type Warn } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { Contents, Storage } from "../system/storage/storage.ts";
import {
  blobKey,
  describeBlob,
  manifestText,
  markLayout,
  sha256Of,
  type Blob,
  type BlobKind,
} from "./manifest.ts";
import { untilNoPrune } from "./prune-notice.ts";

const MOST_ROUNDS = 10;

export interface Entry {
  readonly key: string;
  readonly manifest: Buffer;
  /** How to store each blob that the manifest names, by its key. */
  readonly blobs: ReadonlyMap<string, () => Promise<void>>;
}

/**
 * Stores blobs and then their manifest, which is the commit point. What that replaces stays, for
 * those who are downloading it.
 */
export async function commitManifest(
  storage: Storage,
  { key, manifest, blobs }: Entry,
  warn: Warn,
): Promise<void> {
  const keys = [...blobs.keys(), key];
  for (let missing = keys, round = 0; missing.length > 0; round++) {
    if (round === MOST_ROUNDS) {
      const message = `${missing[0]} does not stay in ${storage.location} when it is written.`;
      throw new TspackError("STORAGE_FAILED", message, { hint: "Find out what removes it." });
    }
    await Promise.all(missing.flatMap((one) => blobs.get(one)?.() ?? []));
    pausePoint("buildcache:before-manifest");
    if (missing.includes(key)) await storage.write(key, manifest);
    // Until now the blobs were orphans, which a running prune may yet take. A later one sees the
    // manifest, so whatever is there once the running ones have ended is safe.
    await untilNoPrune(storage, warn);
    const present = await Promise.all(keys.map((one) => storage.exists(one)));
    missing = keys.filter((_, at) => !present[at]);
  }
}

/** Stores a blob with an unsigned manifest of its own. */
export async function publishBlob(
  storage: Storage,
  { key, blob, contents }: { key: string; blob: Blob; contents: Contents },
  warn: Warn,
): Promise<void> {
  const blobs = new Map([[blobKey(blob), () => storage.write(blobKey(blob), contents)]]);
  await commitManifest(storage, { key, manifest: Buffer.from(manifestText([blob])), blobs }, warn);
  await markLayout(storage);
}

export function publishText(
  storage: Storage,
  { key, kind, text }: { key: string; kind: BlobKind; text: string | Buffer },
  warn: Warn,
): Promise<void> {
  const contents = Buffer.from(text);
  const blob = describeBlob(kind, contents.length, sha256Of(contents), "none");
  return publishBlob(storage, { key, blob, contents }, warn);
}
