import type { DownloadOptions } from "../system/download.ts";
import { S3Storage } from "../system/storage/s3-storage.ts";
import type { Storage } from "../system/storage/storage.ts";
import { credentialsOf, type Mirror } from "./mirrors.ts";

/** The files of a mirror at an s3:// URL, be they sources or binaries. */
export function openBucket(mirror: Mirror, network: DownloadOptions): Storage {
  const { url, profile, endpoint_url: endpoint, instance_role: instanceRole } = mirror;
  const keys = credentialsOf(mirror, network.variables ?? {});
  return new S3Storage(url, { ...keys, profile, endpoint, instanceRole }, network);
}
