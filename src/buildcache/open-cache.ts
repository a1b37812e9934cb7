import { isRegistry, type Mirror } from "../config/mirrors.ts";
import type { BinaryCache, CacheSettings } from "./binary-cache.ts";
import type { ImageOptions } from "./oci/oci-cache.ts";
import { openStorage } from "./open-storage.ts";
import { StorageCache } from "./storage-cache.ts";

export async function openCache(
  mirror: Mirror,
  settings: CacheSettings,
  image: ImageOptions = {},
): Promise<BinaryCache> {
  if (isRegistry(mirror)) {
    const { openOciCache } = await import("./oci/oci-cache.ts");
    return openOciCache(mirror, settings, image);
  }
  return new StorageCache(await openStorage(mirror, settings.network), settings.warn, mirror.view);
}
