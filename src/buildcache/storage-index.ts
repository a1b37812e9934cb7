import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError, usageError, type Warn } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import type { FetchedIndex } from "./binary-cache.ts";
import { publishBlob } from "./commit-manifest.ts";
import { readSpecDocument } from "./documents.ts";
import { IndexBuilder } from "./index-builder.ts";
import { summarise } from "./index-copy-format.ts";
import { forEachRecord, requireReadableIndex } from "./index-records.ts";
import { openStoredFile } from "./large-file.ts";
import {
  blobKey,
  blobOf,
  checksumMismatch,
  describeBlob,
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

/** Gives the text of an index to `read`. False if it is missing or damaged. */
async function readIndex(
  storage: Storage,
  view: string | undefined,
  read: (text: AsyncIterable<Buffer>) => Promise<void>,
): Promise<boolean> {
  try {
    const contents = (await fetchIndex(storage, view))?.contents;
    if (contents) await read(contents);
    return contents !== undefined;
  } catch (error) {
    if (isDamage(error)) return false;
    throw error;
  }
}

/** The hashes of the packages that an index lists. Undefined if it is missing or damaged. */
export async function indexedPackages(
  storage: Storage,
  view?: string,
): Promise<Set<string> | undefined> {
  const held = new Set<string>();
  const isSound = await readIndex(storage, view, (text) =>
    forEachRecord(text, (hash, json) => summarise(json).isHeld && held.add(hash)),
  );
  return isSound ? held : undefined;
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
export function writeIndex(storage: Storage, warn: Warn, view?: IndexView): Promise<number> {
  return IndexBuilder.use(async (builder) => {
    await readIndex(storage, undefined, (text) => builder.startFrom(text));
    return untilSettled(storage, PACKAGE_MANIFESTS, ".spec.manifest.json", async (keys) => {
      const held = new Set<string>();
      await mapConcurrently(keys, READS_AT_ONCE, async (key) => {
        const hash = hashInKey(key) ?? "";
        if (view && !view.hashes.has(hash)) return;
        if (builder.has(hash)) return void held.add(hash);
        const node = await describedBy(storage, key, warn);
        if (!node) return;
        builder.add(node);
        held.add(node.hash);
      });
      const { sha256, ...contents } = builder.write(held);
      const blob = describeBlob("index", contents.size, sha256, "none");
      await publishBlob(storage, { key: indexKey(view?.name), blob, contents }, warn);
      return held.size;
    });
  });
}
