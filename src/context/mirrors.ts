import { existsSync } from "node:fs";
import { openStorage } from "../buildcache/open-storage.ts";
import { mirrorFromArgument, type Direction, type Mirror } from "../config/mirrors.ts";
import { TspackError } from "../system/errors.ts";
import { withoutCredentials } from "../system/public-url.ts";
import type { Storage } from "../system/storage/storage.ts";
import type { Context } from "./context.ts";
import { cacheSettings } from "./build-caches.ts";
import { configOf } from "./config.ts";

export const mirrorNamed = (context: Context, word: string, direction: Direction): Mirror =>
  mirrorFromArgument(configOf(context), word, direction, context.workingDirectory);

export const storageOf = (
  context: Context,
  mirror: Mirror,
  signal?: AbortSignal,
): Promise<Storage> => openStorage(mirror, cacheSettings(context, signal).network);

/** For a command that would otherwise make a cache out of a misspelt folder. */
export function requireCache({ url }: Mirror): void {
  if (!url.startsWith("/") || existsSync(url)) return;
  throw new TspackError("NO_BUILD_CACHE", `There is no build cache at ${url}.`, {
    hint: "`tspack buildcache push` makes one.",
  });
}

export const shownUrl = ({ url }: Mirror): string =>
  url.startsWith("/") ? `file://${url}` : withoutCredentials(url);
