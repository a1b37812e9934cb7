import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Storage } from "../system/storage/storage.ts";
import { blobKey, missingFile, parseManifest, type Blob } from "./manifest.ts";
import { withoutSignature } from "./trust/clear-signature.ts";
import { downloadVerified } from "./verified-download.ts";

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
  scratch: string,
): Promise<boolean> {
  const manifest = (await source.read(key))?.contents;
  if (!manifest) return false;
  for (const blob of parseManifest(await withoutSignature(manifest.toString()))) {
    if (await destination.exists(blobKey(blob))) continue;
    const path = join(scratch, `${key.replaceAll("/", "-").slice(-80)}.blob`);
    await downloadBlob(source, blob, path);
    await destination.write(blobKey(blob), { path, size: statSync(path).size });
    rmSync(path);
  }
  await destination.write(key, manifest);
  return true;
}
