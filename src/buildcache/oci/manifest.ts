/* The documents of the OCI image format, and of Docker's, which differs only in its media types. */
import { createHash } from "node:crypto";
import { isDigest } from "./reference.ts";

export interface Descriptor {
  readonly mediaType: string;
  readonly digest: string;
  readonly size: number;
  /** Set for a layer that is fetched from its vendor, and must not be copied. */
  readonly urls?: readonly string[];
  readonly platform?: { readonly os?: string; readonly architecture?: string };
}

export interface Manifest {
  readonly schemaVersion: 2;
  readonly mediaType?: string;
  readonly config: Descriptor;
  readonly layers: readonly Descriptor[];
  readonly annotations?: Readonly<Record<string, string>>;
}

/** One name for the images of several platforms. */
export interface ManifestList {
  readonly manifests: readonly Descriptor[];
}

export interface ImageConfig {
  readonly architecture?: string;
  readonly config?: { readonly Env?: readonly string[] | null };
  readonly rootfs?: { readonly diff_ids?: readonly string[] | null };
  readonly history?: readonly unknown[];
  readonly [key: string]: unknown;
}

export const OCI_TYPES = {
  list: "application/vnd.oci.image.index.v1+json",
  manifest: "application/vnd.oci.image.manifest.v1+json",
  config: "application/vnd.oci.image.config.v1+json",
  layer: "application/vnd.oci.image.layer.v1.tar+gzip",
};

export const DOCKER_TYPES: typeof OCI_TYPES = {
  list: "application/vnd.docker.distribution.manifest.list.v2+json",
  manifest: "application/vnd.docker.distribution.manifest.v2+json",
  config: "application/vnd.docker.container.image.v1+json",
  layer: "application/vnd.docker.image.rootfs.diff.tar.gzip",
};

export const digestOf = (contents: Uint8Array): string =>
  `sha256:${createHash("sha256").update(contents).digest("hex")}`;

export const hexOf = (digest: string): string => digest.slice("sha256:".length);

export function parseObject(contents: Buffer | string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(contents.toString());
    return typeof value === "object" && value ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

/** Digests become parts of URLs, so each must be well formed. */
export function parseManifest(contents: Buffer): Manifest | ManifestList | undefined {
  const value = parseObject(contents);
  const areDescriptors = (items: unknown): boolean =>
    Array.isArray(items) && items.every((item: Descriptor | null) => isDigest(item?.digest));
  if (areDescriptors(value?.manifests)) return { manifests: value?.manifests as Descriptor[] };
  const isImage = areDescriptors(value?.layers) && areDescriptors([value?.config]);
  return isImage ? (value as unknown as Manifest) : undefined;
}
