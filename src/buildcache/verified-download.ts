import { rmSync, statSync } from "node:fs";
import { digestOfFile } from "../system/checksum.ts";
import type { DownloadOptions } from "../system/download.ts";
import { TspackError } from "../system/errors.ts";
import type { CachedPackage } from "./binary-cache.ts";

/** Downloads an archive, and throws unless it is the one that its manifest describes. */
export async function downloadVerified(
  cached: CachedPackage,
  path: string,
  onProgress?: DownloadOptions["onProgress"],
): Promise<void> {
  const { sha256, size } = cached;
  await cached.download(path, onProgress);
  const [actualSize, actual] = [statSync(path).size, await digestOfFile(path)];
  if (actual === sha256) return;
  rmSync(path);
  const message =
    size !== undefined && actualSize < size
      ? `Its archive is truncated, with ${actualSize} of ${size} bytes, and fails its checksum.`
      : `Its archive is damaged or was tampered with: its SHA-256 checksum is ${actual}, not ${sha256}.`;
  throw new TspackError("CHECKSUM_MISMATCH", message);
}
