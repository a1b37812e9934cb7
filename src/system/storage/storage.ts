import type { DownloadOptions } from "../download.ts";

export interface StoredText {
  /** Absent if it has not changed since the caller read it. */
  readonly contents?: Buffer;
  /** Changes whenever the contents do. Not every server gives one. */
  readonly tag?: string;
}

export interface StoredFile {
  readonly key: string;
  /** In milliseconds since 1970. */
  readonly modified: number;
}

export type Contents = Buffer | { readonly path: string; readonly size: number };

/** Files in a folder, on a web server or in a bucket. A key is a path below its root. */
export interface Storage {
  /** As it may be shown. */
  readonly location: string;
  /** Undefined if there is no such file. */
  read(key: string, knownTag?: string): Promise<StoredText | undefined>;
  /** False if there is no such file. */
  download(key: string, path: string, onProgress?: DownloadOptions["onProgress"]): Promise<boolean>;
  exists(key: string): Promise<boolean>;
  /** Readers see the old file or the new one, never a part. */
  write(key: string, contents: Contents): Promise<void>;
  /** Every file below a folder, at any depth. "" is the root. */
  list(folder: string): Promise<StoredFile[]>;
  remove(key: string): Promise<void>;
}
