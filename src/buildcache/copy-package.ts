import { randomUUID } from "node:crypto";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Warn } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import { commitManifest } from "./commit-manifest.ts";
import { blobKey, missingFile, parseManifest, type Blob } from "./manifest.ts";
import { withoutSignature } from "./trust/clear-signature.ts";
import { downloadVerified } from "./verified-download.ts";

export const COPIES_AT_ONCE = 6;

export function downloadBlob(storage: Storage, blob: Blob, path: string): Promise<void> {
  const download = async (): Promise<void> => {
    if (!(await storage.download(blobKey(blob), path))) throw missingFile(blobKey(blob));
  };
  return downloadVerified({ sha256: blob.checksum, size: blob.contentLength, download }, path);
}

/** Copies a manifest with its signature, after the blobs. False if `source` has no such manifest. */
export async function copyPackage(
  source: Storage,
  destination: Storage,
  key: string,
  { scratch, warn }: { scratch: string; warn: Warn },
): Promise<boolean> {
  const manifest = (await source.read(key))?.contents;
  if (!manifest) return false;
  const copy = async (blob: Blob): Promise<void> => {
    if (await destination.exists(blobKey(blob))) return;
    const path = join(scratch, randomUUID());
    await downloadBlob(source, blob, path);
    await destination.write(blobKey(blob), { path, size: statSync(path).size });
    rmSync(path);
  };
  const named = parseManifest(await withoutSignature(manifest.toString()));
  const blobs = new Map(named.map((blob) => [blobKey(blob), () => copy(blob)]));
  await commitManifest(destination, { key, manifest, blobs }, warn);
  return true;
}
