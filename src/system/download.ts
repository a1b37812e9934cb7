import { mkdirSync, renameSync, rmSync } from "node:fs";
import { chmod, copyFile } from "node:fs/promises";
import { dirname } from "node:path";
import { temporarySibling } from "./atomic-file.ts";
import { hasErrorCode, messageOf, TspackError } from "./errors.ts";
import { localPathOf } from "./local-path-of.ts";
import { withoutCredentials } from "./public-url.ts";

export interface DownloadOptions {
  /** Where proxy and certificate settings are read from. By default tspack's own environment. */
  readonly variables?: Readonly<Record<string, string | undefined>>;
  /** Sent to the URL's own origin, and never to another that it redirects to. */
  readonly headers?: Readonly<Record<string, string>>;
  /** How long a server may stay silent; 0 is for ever. */
  readonly timeoutSeconds?: number;
  readonly attempts?: number;
  /** Do not check TLS certificates. */
  readonly insecure?: boolean;
  /** A file or folder of further certificate authorities. */
  readonly certificates?: string;
  readonly onProgress?: (receivedBytes: number, totalBytes: number | undefined) => void;
  readonly signal?: AbortSignal;
}

async function transfer(url: string, path: string, options: DownloadOptions): Promise<void> {
  const local = localPathOf(url);
  if (local !== undefined) {
    await copyFile(local, path);
    return chmod(path, 0o644);
  }
  if (/^ftps?:/i.test(url))
    return (await import("./download-ftp.ts")).downloadFtp(url, path, options);
  if (!/^https?:/i.test(url)) throw new Error(`tspack cannot read ${url.split(":")[0]}:// URLs`);
  const { HttpClient, HttpStatusError } = await import("./http-client.ts");
  await new HttpClient(options).send(new URL(url), {}, async (response) => {
    if (response.statusCode !== 200) throw new HttpStatusError(response.statusCode);
    await response.save(path, options.onProgress);
  });
}

/**
 * Copies a file, http, https or ftp URL to `destination`, which appears whole or not at all.
 * Throws DOWNLOAD_NOT_FOUND if there is no such file, and DOWNLOAD_FAILED for other faults.
 */
export async function download(
  url: string,
  destination: string,
  options: DownloadOptions = {},
): Promise<void> {
  mkdirSync(dirname(destination), { recursive: true });
  const partial = temporarySibling(destination);
  try {
    await transfer(url, partial, options);
    renameSync(partial, destination);
  } catch (cause) {
    rmSync(partial, { force: true });
    options.signal?.throwIfAborted();
    if (hasErrorCode(cause, "ENOSPC", "EDQUOT", "EROFS")) throw cause;
    const absent = hasErrorCode(cause, "ENOENT", "ENOTDIR");
    const { status } = cause as { status?: number };
    const reason = absent ? "there is no such file" : messageOf(cause);
    const code = absent || status === 404 || status === 410 ? "NOT_FOUND" : "FAILED";
    const hint = /certificate/i.test(reason)
      ? "Name your certificate authority in config:ssl_certs, or pass -k to skip the check."
      : undefined;
    const message = withoutCredentials(`Cannot download ${url}: ${reason}.`);
    throw new TspackError(`DOWNLOAD_${code}`, message, { hint, cause });
  }
}
