import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { readNodes } from "../spec/spec-json.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError, usageError, type Warn } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import type { FetchedIndex } from "./binary-cache.ts";
import { publishText } from "./commit-manifest.ts";
import { indexDocument, readSpecDocument, type IndexRecord } from "./documents.ts";
import { parseRecord } from "./index-copy-format.ts";
import { forEachRecord, requireReadableIndex } from "./index-records.ts";
import { openStoredFile } from "./large-file.ts";
import {
  blobKey,
  blobOf,
  checksumMismatch,
  hashInKey,
  MANIFESTS,
  missingFile,
  PACKAGE_MANIFESTS,
  parseManifest,
  readBlob,
  readManifest,
  untilSettled,
} from "./manifest.ts";
import { withoutSignature } from "./trust/clear-signature.ts";

export const READS_AT_ONCE = 16;

/** A partial index under a name of its own. */
export interface IndexView {
  readonly name: string;
  readonly hashes: ReadonlySet<string>;
}

/** Whether an error is about what a cache holds, as opposed to reaching or understanding it. */
export const isDamage = (error: unknown): error is TspackError =>
  error instanceof TspackError &&
  !/^(STORAGE_|CREDENTIAL_|INTERRUPTED|CACHE_TOO_NEW)/.test(error.code);

function indexKey(view: string | undefined): string {
  if (view?.split("/").includes(".."))
    throw usageError(`"${view}" cannot be the name of an index.`);
  return `${MANIFESTS}/index/${view ? `${view}/` : ""}index.manifest.json`;
}

/** The validator is the index's checksum, and then the tag of its manifest. */
export async function fetchIndex(
  storage: Storage,
  view: string | undefined,
  known = "",
): Promise<FetchedIndex | undefined> {
  const [, knownChecksum, knownTag] = /^(\w+) (.+)?$/.exec(known) ?? [];
  const manifest = await storage.read(indexKey(view), knownTag);
  if (!manifest?.contents) return manifest && { validator: known };
  const blob = blobOf(parseManifest(await withoutSignature(manifest.contents.toString())), "index");
  const validator = `${blob.checksum} ${manifest.tag ?? ""}`;
  if (blob.checksum === knownChecksum) return { validator };
  requireReadableIndex(Number(/\.v(\d+)/.exec(blob.mediaType)?.[1]));
  const file = await openStoredFile(storage, blobKey(blob));
  if (!file) throw missingFile(blobKey(blob));
  if (file.sha256 === blob.checksum)
    return { validator, contents: file.contents({ isGzipped: blob.compression === "gzip" }) };
  file.close();
  throw checksumMismatch(blob);
}

/** The packages that an index lists, by hash. Undefined if it is missing or damaged. */
export async function indexedPackages(
  storage: Storage,
  view?: string,
): Promise<Map<string, ConcreteSpec> | undefined> {
  try {
    const contents = (await fetchIndex(storage, view))?.contents;
    if (!contents) return undefined;
    const records = new Map<string, IndexRecord>();
    await forEachRecord(contents, (hash, json) => records.set(hash, parseRecord(json)));
    const nodeOf = readNodes((hash) => records.get(hash)?.spec);
    const held = [...records.keys()].filter((hash) => records.get(hash)?.in_buildcache);
    return new Map(held.map((hash) => [hash, nodeOf(hash)]));
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

async function describedBy(
  storage: Storage,
  key: string,
  warn: Warn,
): Promise<ConcreteSpec | undefined> {
  try {
    const blobs = await readManifest(storage, key);
    return (
      blobs && readSpecDocument((await readBlob(storage, blobOf(blobs, "spec"))).toString()).node
    );
  } catch (error) {
    if (!isDamage(error)) throw error;
    warn(`${key} is left out of the index. ${error.message}`);
    return undefined;
  }
}

/** Lists every package that has a manifest. Only those new to the index are read. */
export async function writeIndex(storage: Storage, warn: Warn, view?: IndexView): Promise<number> {
  const known = (await indexedPackages(storage)) ?? new Map<string, ConcreteSpec>();
  return untilSettled(storage, PACKAGE_MANIFESTS, ".spec.manifest.json", async (keys) => {
    const found = await mapConcurrently(keys, READS_AT_ONCE, async (key) => {
      const hash = hashInKey(key) ?? "";
      if (view && !view.hashes.has(hash)) return [];
      const node = known.get(hash) ?? (await describedBy(storage, key, warn));
      if (node) known.set(node.hash, node);
      return node ? [node] : [];
    });
    const packages = found.flat();
    const text = indexDocument(packages);
    await publishText(storage, { key: indexKey(view?.name), kind: "index", text }, warn);
    return packages.length;
  });
}
