/* The layout of Spack before 1.0, which is only read. */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatPath } from "../spec/format.ts";
import { TspackError } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import type { FetchedIndex, Verify } from "./binary-cache.ts";
import { readSpecDocument, requireSamePackage } from "./documents.ts";
import { openStoredFile } from "./large-file.ts";

const STEM = "{architecture}-{compiler.name}-{compiler.version}-{name}-{version}-{hash}";
const ARCHIVE_FOLDER = "{architecture}/{compiler.name}-{compiler.version}/{name}-{version}";

export async function findInLayout2(
  storage: Storage,
  node: ConcreteSpec,
  verify: Verify,
): Promise<{ key: string; sha256: string } | undefined> {
  const stem = formatPath(node, STEM);
  const file =
    (await storage.read(`build_cache/${stem}.spec.json.sig`)) ??
    (await storage.read(`build_cache/${stem}.spec.json`));
  if (!file?.contents) return undefined;
  const { node: described, json } = readSpecDocument(await verify(file.contents.toString()));
  requireSamePackage(described, node);
  const checksum = json.binary_cache_checksum as
    { hash_algorithm?: string; hash?: string } | undefined;
  if (checksum?.hash_algorithm !== "sha256" || !checksum.hash) {
    throw new TspackError("BAD_MANIFEST", "Its spec file has no SHA-256 checksum of the archive.");
  }
  return {
    key: `build_cache/${formatPath(node, ARCHIVE_FOLDER)}/${stem}.spack`,
    sha256: checksum.hash,
  };
}

export async function fetchLayout2Index(
  storage: Storage,
  known?: string,
): Promise<FetchedIndex | undefined> {
  const stated = (await storage.read("build_cache/index.json.hash"))?.contents?.toString().trim();
  if (stated && stated === known) return { validator: known };
  const file = await openStoredFile(storage, "build_cache/index.json");
  return file && { validator: file.sha256, contents: file.contents() };
}
