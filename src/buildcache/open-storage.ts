import { authorizationOf, credentialsOf, isRegistry, type Mirror } from "../config/mirrors.ts";
import type { DownloadOptions } from "../system/download.ts";
import { TspackError } from "../system/errors.ts";
import { withoutCredentials } from "../system/public-url.ts";
import { FolderStorage } from "../system/storage/folder-storage.ts";
import type { Storage } from "../system/storage/storage.ts";

/** The files of a mirror that is a folder, a web server or a bucket. */
export async function openStorage(mirror: Mirror, network: DownloadOptions): Promise<Storage> {
  const { url } = mirror;
  const { variables = {} } = network;
  if (url.startsWith("/")) return new FolderStorage(url, network.signal);
  if (/^https?:\/\//i.test(url)) {
    const { WebStorage } = await import("../system/storage/web-storage.ts");
    return new WebStorage(url, {
      ...network,
      headers: authorizationOf(credentialsOf(mirror, variables)),
    });
  }
  if (url.startsWith("s3://")) {
    const { openBucket } = await import("../config/open-bucket.ts");
    return openBucket(mirror, network);
  }
  const problem = isRegistry(mirror)
    ? "This needs a folder, a web server or a bucket, and not a registry such as"
    : "tspack knows folders and http, https, s3 and oci URLs, but not";
  throw new TspackError("STORAGE_UNSUPPORTED", `${problem} ${withoutCredentials(url)}.`);
}
