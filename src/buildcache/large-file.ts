/* Reading a file of a cache that need not fit in memory. */
import { createReadStream, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { digestOfFile } from "../system/checksum.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { FolderStorage } from "../system/storage/folder-storage.ts";
import type { Storage } from "../system/storage/storage.ts";

const CHUNK_BYTES = 1 << 20;

export interface LargeFile {
  readonly sha256: string;
  /** It can be read once, and is closed at its end. */
  contents(options?: { readonly isGzipped?: boolean }): AsyncIterable<Buffer>;
  close(): void;
}

async function openLargeFile(path: string): Promise<LargeFile> {
  const sha256 = await digestOfFile(path);
  const file = createReadStream("", { fd: openSync(path, "r"), highWaterMark: CHUNK_BYTES });
  return {
    sha256,
    close: () => void file.destroy(),
    async *contents({ isGzipped } = {}) {
      const gunzip = isGzipped && createGunzip({ chunkSize: CHUNK_BYTES });
      try {
        yield* (gunzip ? pipeline(file, gunzip, () => undefined) : file) as AsyncIterable<Buffer>;
      } catch (cause) {
        if (!hasErrorCode(cause, "Z_DATA_ERROR", "Z_BUF_ERROR")) throw cause;
        throw new TspackError("BAD_MANIFEST", "A file that is called compressed is not.", {
          cause,
        });
      }
    },
  };
}

export async function inTemporaryFolder<Result>(
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "tspack-index-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The download has no name once it is open, so nothing is left of it. Undefined if `download` says false. */
export const downloadLargeFile = (
  download: (path: string) => Promise<boolean | void>,
): Promise<LargeFile | undefined> =>
  inTemporaryFolder(async (folder) => {
    const path = join(folder, "index");
    return (await download(path)) === false ? undefined : openLargeFile(path);
  });

/** A folder's file is read where it lies. */
export async function openStoredFile(
  storage: Storage,
  key: string,
): Promise<LargeFile | undefined> {
  if (!(storage instanceof FolderStorage))
    return downloadLargeFile((path) => storage.download(key, path));
  return (await storage.exists(key)) ? openLargeFile(join(storage.location, key)) : undefined;
}
