/* Layout 3: content-addressed blobs, and small manifests that name them. */
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { gunzipSync } from "node:zlib";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatPath } from "../spec/format.ts";
import { TspackError } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import { withoutSignature } from "./trust/clear-signature.ts";

export const MANIFESTS = "v3/manifests";
export const PACKAGE_MANIFESTS = `${MANIFESTS}/spec`;

const MEDIA_TYPES = {
  archive: "application/vnd.spack.install.v2.tar+gzip",
  spec: "application/vnd.spack.spec.v5+json",
  index: "application/vnd.spack.db.v8+json",
  key: "application/pgp-keys",
  keyIndex: "application/vnd.spack.keyindex.v1+json",
} as const;

export type BlobKind = keyof typeof MEDIA_TYPES;

export interface Blob {
  readonly contentLength: number;
  readonly mediaType: string;
  readonly compression: "gzip" | "none";
  readonly checksumAlgorithm: "sha256";
  readonly checksum: string;
}

export const sha256Of = (contents: Buffer | string): string =>
  createHash("sha256").update(contents).digest("hex");

export const packageManifestKey = (node: ConcreteSpec): string =>
  `${PACKAGE_MANIFESTS}/${formatPath(node, "{name}/{name}-{version}-{hash}")}.spec.manifest.json`;

/** The package that a manifest is for. Undefined for any other file. */
export const hashInKey = (key: string): string | undefined =>
  /-([a-z\d]{32})\.spec\.manifest\.json$/.exec(key)?.[1];

export const blobKey = ({ checksum }: Blob): string =>
  `blobs/sha256/${checksum.slice(0, 2)}/${checksum}`;

export function describeBlob(
  kind: BlobKind,
  contentLength: number,
  checksum: string,
  compression: Blob["compression"],
): Blob {
  return {
    contentLength,
    mediaType: MEDIA_TYPES[kind],
    compression,
    checksumAlgorithm: "sha256",
    checksum,
  };
}

/** In short lines, as GnuPG cuts long ones when it checks a signature. */
export const manifestText = (data: readonly Blob[]): string =>
  JSON.stringify({ version: 3, data }, null, 1);

const damaged = (problem: string): TspackError =>
  new TspackError("BAD_MANIFEST", `Its manifest ${problem}.`);

export function parseManifest(text: string): Blob[] {
  let manifest: { version?: unknown; data?: (Partial<Blob> | null)[] } | null;
  try {
    manifest = JSON.parse(text) as typeof manifest;
  } catch {
    throw damaged("is truncated, or is not JSON");
  }
  if (manifest?.version !== 3 || !Array.isArray(manifest.data)) throw damaged("is not of layout 3");
  const isSound = (blob: Partial<Blob> | null): blob is Blob =>
    blob?.checksumAlgorithm === "sha256" &&
    /^[\da-f]{64}$/.test(String(blob.checksum)) &&
    typeof blob.mediaType === "string";
  if (!manifest.data.every(isSound)) throw damaged("names a file without a SHA-256 checksum");
  return manifest.data;
}

/** The blob of a kind: in the version of its format that tspack writes, or else in any. */
export function blobOf(blobs: readonly Blob[], kind: BlobKind): Blob {
  const unversioned = (type: string): string => type.replace(/\.v\d+/, "");
  const blob =
    blobs.find(({ mediaType }) => mediaType === MEDIA_TYPES[kind]) ??
    blobs.find(({ mediaType }) => unversioned(mediaType) === unversioned(MEDIA_TYPES[kind]));
  if (blob) return blob;
  throw damaged(`names no ${kind}`);
}

/** The blobs that a manifest names, with no regard for its signature. Undefined if it is absent. */
export async function readManifest(storage: Storage, key: string): Promise<Blob[] | undefined> {
  const contents = (await storage.read(key))?.contents;
  return contents && parseManifest(await withoutSignature(contents.toString()));
}

export function missingFile(key: string): TspackError {
  return new TspackError("BLOB_MISSING", `The file ${key} is missing from the cache.`);
}

export function checksumMismatch(blob: Blob): TspackError {
  const message = `The file ${blobKey(blob)} does not match its checksum: it is damaged or was tampered with.`;
  return new TspackError("CHECKSUM_MISMATCH", message);
}

/** A blob that fits in memory, checked and decompressed. */
export async function readBlob(storage: Storage, blob: Blob): Promise<Buffer> {
  const contents = (await storage.read(blobKey(blob)))?.contents;
  if (!contents) throw missingFile(blobKey(blob));
  if (sha256Of(contents) !== blob.checksum) throw checksumMismatch(blob);
  try {
    return blob.compression === "gzip" ? gunzipSync(contents) : contents;
  } catch {
    throw damaged(`calls ${blobKey(blob)} compressed, which it is not`);
  }
}

export async function markLayout(storage: Storage): Promise<void> {
  const key = "v3/layout.json";
  if (!(await storage.exists(key))) await storage.write(key, Buffer.from('{"signing": "gpg"}'));
}

/**
 * Runs `summarise` on the files below a folder until they stay the same from before to after it.
 * So the last of several writers has seen the work of all, and no lock is needed.
 */
export async function untilSettled<Result>(
  storage: Storage,
  folder: string,
  suffix: string,
  summarise: (keys: readonly string[]) => Promise<Result>,
): Promise<Result> {
  const list = async (): Promise<string[]> =>
    (await storage.list(folder))
      .map(({ key }) => key)
      .filter((key) => key.endsWith(suffix))
      .sort();
  for (let keys = await list(); ;) {
    const result = await summarise(keys);
    const after = await list();
    if (isDeepStrictEqual(after, keys)) return result;
    keys = after;
  }
}
