import { rmSync, statSync } from "node:fs";
import { digestOfFile } from "../system/checksum.ts";
import type { DownloadOptions } from "../system/download.ts";
import { TspackError } from "../system/errors.ts";
import { defineFileJob } from "../system/file-threads.ts";
import type { CachedPackage } from "./binary-cache.ts";

/** A smaller file is hashed sooner than a thread starts. */
const LARGE_BYTES = 32 << 20;

const hashing = defineFileJob("digest", (path: string) => digestOfFile(path));

/** Downloads an archive, and throws unless it is the one that its manifest describes. */
export async function downloadVerified(
  cached: CachedPackage,
  path: string,
  onProgress?: DownloadOptions["onProgress"],
): Promise<void> {
  const { sha256, size } = cached;
  await cached.download(path, onProgress);
  const actualSize = statSync(path).size;
  const actual = await (actualSize > LARGE_BYTES ? hashing.onThread : hashing.here)(path);
  if (actual === sha256) return;
  rmSync(path);
  const message =
    size !== undefined && actualSize < size
      ? `Its archive is truncated, with ${actualSize} of ${size} bytes, and fails its checksum.`
      : `Its archive is damaged or was tampered with: its SHA-256 checksum is ${actual}, not ${sha256}.`;
  throw new TspackError("CHECKSUM_MISMATCH", message);
}
