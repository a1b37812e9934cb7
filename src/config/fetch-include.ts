import { existsSync, renameSync, rmSync, utimesSync } from "node:fs";
import { temporarySibling } from "../system/atomic-file.ts";
import { digestOfFile } from "../system/checksum.ts";
import { download, type DownloadOptions } from "../system/download.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { checkoutGit } from "../system/git.ts";
import { withoutCredentials } from "../system/public-url.ts";
import type { RemoteInclude } from "./config-inputs.ts";

async function fetchInto(
  path: string,
  include: RemoteInclude,
  options: DownloadOptions,
): Promise<void> {
  if ("git" in include)
    return void (await checkoutGit({ ...include, url: include.git }, path, options));
  await download(include.url, path, options);
  const found = await digestOfFile(path);
  if (found === include.sha256) return;
  throw new TspackError(
    "CHECKSUM_MISMATCH",
    `${withoutCredentials(include.url)} has the sha256 ${found}, not ${include.sha256}.`,
    {
      hint: "If you trust the file as it is now, change the include's sha256.",
    },
  );
}

/** Puts a remote include at its destination, whole and checked, or updates a checkout that is there. */
export async function fetchInclude(
  include: RemoteInclude,
  options: DownloadOptions,
): Promise<void> {
  const { destination } = include;
  if ("git" in include && existsSync(destination)) {
    // First, so that a server that is down is not asked again by every command.
    utimesSync(destination, new Date(), new Date());
    return fetchInto(destination, include, options);
  }
  const partial = temporarySibling(destination);
  try {
    await fetchInto(partial, include, options);
    renameSync(partial, destination);
  } catch (error) {
    rmSync(partial, { recursive: true, force: true });
    const anotherWasFirst = hasErrorCode(error, "ENOTEMPTY", "EEXIST");
    if (!anotherWasFirst) throw error;
  }
}
