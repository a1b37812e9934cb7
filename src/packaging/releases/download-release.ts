import { join } from "node:path";
import { withFetchOptions } from "../../build/fetch-file.ts";
import { ARCHIVE_EXTENSION, fileNameOf } from "../../build/source-mirrors.ts";
import type { FetchOptions } from "../../recipe/behaviour.ts";
import { digestOfFile } from "../../system/checksum.ts";
import { download, type DownloadOptions } from "../../system/download.ts";
import { TspackError } from "../../system/errors.ts";
import { readHead } from "../../system/file-head.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import type { Release } from "./find-releases.ts";

export interface WantedRelease {
  readonly version: string;
  /** Tried in order. */
  readonly urls: readonly string[];
  readonly fetchOptions?: FetchOptions;
}

export interface DownloadedRelease extends Release {
  readonly sha256: string;
  readonly path: string;
}

/** Some servers answer a request for a missing file with a page, and call that success. */
const isWebPage = (path: string): boolean =>
  /^\s*<(!doctype html|html)/i.test(readHead(path, 256).toString());

/** Fetches a release into `folder`. Mirrors are not asked, as they may hold something else. */
export async function downloadRelease(
  { version, urls, fetchOptions }: WantedRelease,
  folder: string,
  options: DownloadOptions,
): Promise<DownloadedRelease | TspackError> {
  const problems: string[] = [];
  for (const url of new Set(urls)) {
    const path = join(folder, version, fileNameOf(url));
    try {
      await download(url, path, withFetchOptions(options, fetchOptions));
      if (!ARCHIVE_EXTENSION.test(path) || !isWebPage(path)) {
        return { version, url, path, sha256: await digestOfFile(path) };
      }
      problems.push(`${withoutCredentials(url)} is a web page, not an archive.`);
    } catch (error) {
      options.signal?.throwIfAborted();
      if (!(error instanceof TspackError)) throw error;
      problems.push([error.message, error.hint ?? ""].join(" ").trim());
    }
  }
  return new TspackError("FETCH_FAILED", problems.join("\n"));
}
