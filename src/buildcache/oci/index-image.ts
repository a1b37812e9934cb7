/* A registry's index of packages is the one layer of the image index.spack, and is plain JSON. */
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { specFromJson } from "../../spec/spec-json.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { hasErrorCode, messageOf, type Warn } from "../../system/errors.ts";
import type { FetchedIndex } from "../binary-cache.ts";
import { indexDocument } from "../documents.ts";
import { downloadLargeFile } from "../large-file.ts";
import { digestOf, OCI_TYPES, type Descriptor } from "./manifest.ts";
import { readPackageImage } from "./package-image.ts";
import { PARALLEL_REQUESTS } from "./push.ts";
import { INDEX_TAG, isPackageTag } from "./reference.ts";
import type { Repository } from "./repository.ts";

export async function fetchIndex(
  repository: Repository,
  known: string | undefined,
): Promise<FetchedIndex | undefined> {
  const manifest = await repository.manifest(INDEX_TAG);
  if (!manifest) return undefined;
  const layer = "layers" in manifest ? manifest.layers.at(0) : undefined;
  const { digest } = layer ?? repository.damaged(INDEX_TAG, "it has no layer");
  if (digest === known) return { validator: digest };
  const file = (await downloadLargeFile((path) => repository.downloadBlob(digest, path)))!;
  if (`sha256:${file.sha256}` !== digest) file.close();
  repository.checkDigest(digest, `sha256:${file.sha256}`);
  return { validator: digest, contents: file.contents() };
}

async function putIndex(repository: Repository, packages: readonly ConcreteSpec[]): Promise<void> {
  async function put(mediaType: string, contents: Buffer): Promise<Descriptor> {
    const digest = digestOf(contents);
    await repository.putBlob(digest, contents);
    return { mediaType, digest, size: contents.length };
  }
  await repository.putManifest(INDEX_TAG, {
    schemaVersion: 2,
    mediaType: OCI_TYPES.manifest,
    config: await put(OCI_TYPES.config, Buffer.from("{}")),
    layers: [await put(OCI_TYPES.layer, indexDocument(packages))],
  });
}

/** Returns the number of packages. */
export async function updateIndex(repository: Repository, warn: Warn): Promise<number> {
  const specs = new Map<string, ConcreteSpec>();
  const seen = new Set<string>();
  async function read(tag: string): Promise<void> {
    seen.add(tag);
    try {
      const image = await readPackageImage(repository, tag);
      if (image) specs.set(tag, specFromJson(image.config));
    } catch (error) {
      // A passing fault must not drop a package from the index.
      if (!hasErrorCode(error, "BAD_IMAGE", "INVALID_SPEC_DATA")) throw error;
      warn(`Leaving ${tag} out of the index. ${messageOf(error)}`);
    }
  }
  // Registries have no conditional writes, so this index may replace that of a later push. That
  // push's tags were there before its index, so they are found by looking again after writing.
  for (let isWritten = false; ; isWritten = true) {
    const fresh = (await repository.tags()).filter((tag) => isPackageTag(tag) && !seen.has(tag));
    if (isWritten && fresh.length === 0) return specs.size;
    await mapConcurrently(fresh, PARALLEL_REQUESTS, read);
    await putIndex(repository, [...specs.values()]);
  }
}
