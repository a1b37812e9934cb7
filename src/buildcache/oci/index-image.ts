/* A registry's index of packages is the one layer of the image index.spack, and is plain JSON. */
import { specFromJson } from "../../spec/spec-json.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { hasErrorCode, messageOf, type Warn } from "../../system/errors.ts";
import type { FetchedIndex } from "../binary-cache.ts";
import { IndexBuilder, type IndexFile } from "../index-builder.ts";
import { downloadLargeFile } from "../large-file.ts";
import { digestOf, OCI_TYPES } from "./manifest.ts";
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

async function putIndex(repository: Repository, { sha256, ...file }: IndexFile): Promise<void> {
  const empty = Buffer.from("{}");
  const config = { mediaType: OCI_TYPES.config, digest: digestOf(empty), size: empty.length };
  const layer = { mediaType: OCI_TYPES.layer, digest: `sha256:${sha256}`, size: file.size };
  await repository.putBlob(config.digest, empty);
  await repository.putBlob(layer.digest, file);
  const manifest = { mediaType: OCI_TYPES.manifest, config, layers: [layer] };
  await repository.putManifest(INDEX_TAG, { schemaVersion: 2, ...manifest });
}

/** Returns the number of packages. */
export const updateIndex = (repository: Repository, warn: Warn): Promise<number> =>
  IndexBuilder.use((builder) => indexTags(repository, builder, warn));

async function indexTags(
  repository: Repository,
  builder: IndexBuilder,
  warn: Warn,
): Promise<number> {
  const held = new Set<string>();
  const seen = new Set<string>();
  async function read(tag: string): Promise<void> {
    seen.add(tag);
    try {
      const image = await readPackageImage(repository, tag);
      if (!image) return;
      const node = specFromJson(image.config);
      builder.add(node);
      held.add(node.hash);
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
    if (isWritten && fresh.length === 0) return held.size;
    await mapConcurrently(fresh, PARALLEL_REQUESTS, read);
    await putIndex(repository, builder.write(held));
  }
}
