import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { microarchitecture } from "../../spec/targets.ts";
import { digestOfFile } from "../../system/checksum.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { TspackError } from "../../system/errors.ts";
import { DOCKER_TYPES, OCI_TYPES, type Descriptor, type ImageConfig } from "./manifest.ts";
import type { Repository } from "./repository.ts";

/** What lies below the packages in an image. */
export interface BaseImage {
  /** One image cannot mix OCI's media types with Docker's. */
  readonly types: typeof OCI_TYPES;
  readonly config: ImageConfig;
  readonly layers: readonly Descriptor[];
}

const ARCHITECTURES: Readonly<Record<string, string>> = {
  x86_64: "amd64",
  x86: "386",
  aarch64: "arm64",
};
const PARALLEL_COPIES = 4;

/** As images name it. */
export function architectureOf({ target }: ConcreteSpec): string {
  const family = microarchitecture(target)?.family ?? target;
  return ARCHITECTURES[family] ?? family;
}

export function emptyBase(architecture: string): BaseImage {
  return { types: OCI_TYPES, config: { architecture, os: "linux" }, layers: [] };
}

async function copyLayer({ digest }: Descriptor, from: Repository, to: Repository): Promise<void> {
  if (await to.hasBlob(digest)) return;
  if (from.session.origin === to.session.origin && (await to.mountBlob(digest, from))) return;
  const folder = mkdtempSync(join(tmpdir(), "tspack-layer-"));
  try {
    const path = join(folder, "layer");
    await from.downloadBlob(digest, path);
    from.checkDigest(digest, `sha256:${await digestOfFile(path)}`);
    await to.putBlob(digest, { path, size: statSync(path).size });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Reads an image, and gives `to` those of its layers that it lacks. */
export async function adoptBaseImage(
  from: Repository,
  version: string,
  architecture: string,
  to: Repository,
): Promise<BaseImage> {
  const refuse = (problem: string): never => {
    throw new TspackError(
      "BAD_BASE_IMAGE",
      `The base image ${from.describe(version)} ${problem}.`,
      {
        hint: "Check the name and tag given to --base-image.",
      },
    );
  };
  const unfit = `is not made for linux/${architecture}`;
  let manifest = (await from.manifest(version)) ?? refuse("does not exist");
  while ("manifests" in manifest) {
    const chosen: Descriptor | undefined = manifest.manifests.find(
      ({ platform }) => platform?.os === "linux" && platform.architecture === architecture,
    );
    manifest = (chosen && (await from.manifest(chosen.digest))) ?? refuse(unfit);
  }
  const config = await from.readConfig(manifest);
  if (config.architecture !== architecture) refuse(unfit);
  const { layers, mediaType } = manifest;
  const held = layers.filter(({ urls }) => !urls?.length);
  await mapConcurrently(held, PARALLEL_COPIES, (layer) => copyLayer(layer, from, to));
  return { types: mediaType === DOCKER_TYPES.manifest ? DOCKER_TYPES : OCI_TYPES, config, layers };
}
