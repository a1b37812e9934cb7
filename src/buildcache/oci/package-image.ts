/* A package in a registry is an image: its config holds the spec, and its last layer the files. */
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Sign } from "../binary-cache.ts";
import { specDocument } from "../documents.ts";
import { hexOf, type ImageConfig } from "./manifest.ts";
import type { Repository } from "./repository.ts";

export interface PackageLayer {
  readonly digest: string;
  readonly size: number;
  /** The digest before compression. */
  readonly diffId: string;
}

export interface PackageImage {
  readonly config: ImageConfig;
  readonly layer: PackageLayer;
  readonly signature?: string;
}

/** Spack has no signatures in registries, and passes over this key. */
const SIGNATURE_KEY = "tspack_signature";

/** The keys that `describePackage` gives, which an image must not inherit from its base. */
export const PACKAGE_KEYS = /^(spec$|buildcache_|binary_cache_|archive_|tspack_)/;

/** What is signed: it ties the archive to the package. */
export const statementOf = ({ hash }: ConcreteSpec, { digest }: PackageLayer): string =>
  JSON.stringify({ hash, archive: digest });

export async function describePackage(
  node: ConcreteSpec,
  layer: PackageLayer,
  sign: Sign | undefined,
): Promise<Record<string, unknown>> {
  return {
    ...specDocument(node),
    binary_cache_checksum: { hash_algorithm: "sha256", hash: hexOf(layer.digest) },
    archive_size: layer.size,
    archive_timestamp: new Date().toISOString(),
    archive_compression: "gzip",
    [SIGNATURE_KEY]: await sign?.(statementOf(node, layer)),
  };
}

/** Undefined if there is no such tag. Throws BAD_IMAGE if it holds no package. */
export async function readPackageImage(
  repository: Repository,
  tag: string,
): Promise<PackageImage | undefined> {
  const manifest = await repository.manifest(tag);
  if (!manifest) return undefined;
  const refuse = (): never => repository.damaged(tag, "it holds no package");
  if ("manifests" in manifest) return refuse();
  const config = await repository.readConfig(manifest);
  const [last, diffId] = [manifest.layers.at(-1), config.rootfs?.diff_ids?.at(-1)];
  if (!last || !diffId || !config.spec) return refuse();
  const signature = config[SIGNATURE_KEY];
  return {
    config,
    layer: { digest: last.digest, size: last.size, diffId },
    signature: typeof signature === "string" ? signature : undefined,
  };
}
