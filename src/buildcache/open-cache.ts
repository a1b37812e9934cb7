import type { Mirror } from "../config/mirrors.ts";
import type { BinaryCache, CacheSettings } from "./binary-cache.ts";
import { openStorage } from "./open-storage.ts";
import { StorageCache } from "./storage-cache.ts";

/** What a push to a registry makes of the packages. */
export interface ImageOptions {
  readonly baseImage?: string;
  readonly tag?: string;
}

export async function openCache(
  mirror: Mirror,
  settings: CacheSettings,
  image: ImageOptions = {},
): Promise<BinaryCache> {
  void image;
  return new StorageCache(await openStorage(mirror, settings.network), settings.warn, mirror.view);
}
