import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { authorizationOf, credentialsOf, type Mirror } from "../config/mirrors.ts";
import type { FetchOptions } from "../recipe/behaviour.ts";
import { temporarySibling } from "../system/atomic-file.ts";
import { digestOfFile } from "../system/checksum.ts";
import { download, type DownloadOptions } from "../system/download.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import { copyPrivateFile, privateAccessOf } from "../system/private-files.ts";
import { withoutCredentials } from "../system/public-url.ts";
import type { FetchSettings } from "./build-settings.ts";
import { protectCopy, type Permissions } from "./permissions.ts";
import {
  cachePathOf,
  locationsOf,
  mirrorPaths,
  type Location,
  type UrlSource,
} from "./source-mirrors.ts";

export interface FetchContext {
  readonly settings: FetchSettings;
  readonly signal?: AbortSignal;
  readonly warn: Warn;
  /** Writes a line to the build log. */
  readonly note: (message: string) => void;
  /** Reads the source cache but adds nothing to it, for files that are kept elsewhere. */
  readonly leavesCacheAlone?: boolean;
  readonly onProgress?: (receivedBytes: number, totalBytes: number | undefined) => void;
}

/** A mirror may need its login only for pushing, so it is tried without one that is not set. */
function headersFor(mirror: Mirror, { settings, warn }: FetchContext): Record<string, string> {
  try {
    return authorizationOf(credentialsOf(mirror, settings.download.variables ?? {}));
  } catch (error) {
    if (!(error instanceof TspackError)) throw error;
    warn(error.message);
    return {};
  }
}

export function withFetchOptions(
  options: DownloadOptions,
  { timeout, cookie }: FetchOptions = {},
): DownloadOptions {
  const { timeoutSeconds: configured } = options;
  return {
    ...options,
    timeoutSeconds: timeout && configured !== 0 ? Math.max(timeout, configured ?? 0) : configured,
    headers: cookie === undefined ? undefined : { cookie },
  };
}

async function transfer(
  { url, mirror, path = "", fetchOptions }: Location,
  destination: string,
  context: FetchContext,
): Promise<void> {
  const { settings, signal, onProgress } = context;
  const options = { ...settings.download, signal, onProgress };
  if (!mirror) return download(url, destination, withFetchOptions(options, fetchOptions));
  if (!mirror.url.startsWith("s3://")) {
    return download(url, destination, { ...options, headers: headersFor(mirror, context) });
  }
  const { openBucket } = await import("../config/open-bucket.ts");
  mkdirSync(dirname(destination), { recursive: true });
  if (await openBucket(mirror, options).download(path, destination, onProgress)) return;
  throw new TspackError("DOWNLOAD_NOT_FOUND", `Cannot download ${url}: there is no such file.`);
}

/** Returns why the download failed, or nothing. */
export async function tryDownload(
  location: Location,
  destination: string,
  context: FetchContext,
): Promise<string | undefined> {
  const { url, mirror } = location;
  const { settings, note } = context;
  try {
    await transfer(location, destination, context);
    note(`Fetched ${withoutCredentials(url)}`);
    return undefined;
  } catch (error) {
    if (!(error instanceof TspackError)) throw error;
    const answered = error.code === "DOWNLOAD_NOT_FOUND" || "status" in Object(error.cause);
    if (mirror && !answered) settings.failingMirrors.add(mirror);
    return [error.message, error.hint ?? ""].join(" ").trim();
  }
}

/** `name` is a path in a mirror, which starts with the package's name. */
export const permissionsOfSource = (
  name: string,
  { settings }: FetchContext,
): Permissions | undefined => settings.permissionsOf?.(name.split("/")[0]);

/** A cache that cannot be written only costs a later download. */
export async function addToCache(
  path: string,
  cached: string,
  permissions?: Permissions,
): Promise<void> {
  const access = (await protectCopy(path, permissions)) && privateAccessOf(path);
  if (!access) return download(path, cached).catch(() => undefined);
  const temporary = temporarySibling(cached);
  try {
    mkdirSync(dirname(cached), { recursive: true });
    await copyPrivateFile(path, temporary, access);
    renameSync(temporary, cached);
  } catch {
    rmSync(temporary, { force: true });
  }
}

function fetchFailure(
  source: UrlSource,
  name: string,
  problems: readonly string[],
  mismatch: boolean,
): TspackError {
  const list = problems.map((problem) => `\n  ${problem}`).join("");
  if (mismatch) {
    return new TspackError(
      "CHECKSUM_MISMATCH",
      `No copy of ${name} has the right checksum.${list}`,
      {
        hint: "The file is damaged or was changed. Replace it, or correct the recipe if you trust it.",
      },
    );
  }
  if (source.manualDownload !== undefined) {
    const message = `${name} needs a manual download. ${source.manualDownload}${list}`;
    return new TspackError("MANUAL_DOWNLOAD", message, {
      hint: `Put the file at one of the places above, or in a mirror as ${name}.`,
    });
  }
  return new TspackError("FETCH_FAILED", `Cannot fetch ${name}.${list}`, {
    hint: "Check the network and proxy settings, or add a mirror that has it to mirrors.yaml.",
  });
}

/**
 * Gets a file from the source cache, the mirrors or its own URLs: the first copy with the right
 * checksum. `name` is its path in a mirror, without the extension.
 */
export async function fetchFile(
  source: UrlSource,
  name: string,
  destination: string,
  context: FetchContext,
): Promise<void> {
  const { settings, warn } = context;
  const { checksum } = source;
  const paths = mirrorPaths(source, name);
  if (!checksum && settings.checksum) {
    throw new TspackError("NO_CHECKSUM", `The recipe has no checksum for ${paths.byName}.`, {
      hint: "Add its sha256 to the recipe, or pass --no-checksum to trust whatever arrives.",
    });
  }
  const cached = cachePathOf(source, settings.sourceCache);
  function* locations(): Generator<Location> {
    if (cached && existsSync(cached)) yield { url: cached };
    const own = source.urls.map((url) => ({ url, fetchOptions: source.fetchOptions }));
    yield* locationsOf(paths, settings.mirrors, settings.failingMirrors, own);
  }
  const problems: string[] = [];
  const mismatches: string[] = [];
  for (const location of locations()) {
    const problem = await tryDownload(location, destination, context);
    if (problem !== undefined) {
      problems.push(problem);
      continue;
    }
    const found = checksum && (await digestOfFile(destination, checksum.algorithm));
    const verified = checksum !== undefined && found === checksum.digest.toLowerCase();
    if (verified || (!settings.checksum && location.url !== cached)) {
      if (!verified) warn(`Using ${paths.byName} without a matching checksum, as asked.`);
      else if (cached && location.url !== cached && !context.leavesCacheAlone)
        await addToCache(destination, cached, permissionsOfSource(name, context));
      for (const mismatch of mismatches) warn(`${mismatch} Another copy was used.`);
      return;
    }
    rmSync(destination);
    mismatches.push(
      `${withoutCredentials(location.url)} has the ${checksum?.algorithm} checksum ${found}, ` +
        `but the recipe expects ${checksum?.digest}.`,
    );
  }
  throw fetchFailure(source, paths.byName, [...mismatches, ...problems], mismatches.length > 0);
}
