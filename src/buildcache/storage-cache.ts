import { gzipSync } from "node:zlib";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import type { Warn } from "../system/errors.ts";
import type { Contents, Storage } from "../system/storage/storage.ts";
import type {
  BinaryCache,
  CachedPackage,
  FetchedIndex,
  PushRequest,
  Verify,
} from "./binary-cache.ts";
import { commitManifest } from "./commit-manifest.ts";
import { readSpecDocument, requireSamePackage, specDocument } from "./documents.ts";
import { fetchLayout2Index, findInLayout2 } from "./layout2.ts";
import {
  blobKey,
  blobOf,
  describeBlob,
  manifestText,
  markLayout,
  missingFile,
  packageManifestKey,
  parseManifest,
  readBlob,
  sha256Of,
  type Blob,
} from "./manifest.ts";
import { fetchIndex, isDamage, writeIndex } from "./storage-index.ts";
import { isSigned, withoutSignature } from "./trust/clear-signature.ts";

const PUSHES_AT_ONCE = 8;

/** A build cache in a folder, on a web server or in a bucket. */
export class StorageCache implements BinaryCache {
  constructor(
    private readonly storage: Storage,
    private readonly warn: Warn,
    /** Names a partial index to read instead of the whole one. */
    private readonly view?: string,
  ) {}

  async find(node: ConcreteSpec, verify: Verify): Promise<CachedPackage | undefined> {
    const { storage } = this;
    const found =
      (await this.#findInLayout3(node, verify)) ?? (await findInLayout2(storage, node, verify));
    if (!found) return undefined;
    return {
      ...found,
      exists: () => storage.exists(found.key),
      async download(destination, onProgress) {
        if (!(await storage.download(found.key, destination, onProgress)))
          throw missingFile(found.key);
      },
    };
  }

  async push(request: PushRequest): Promise<void> {
    await markLayout(this.storage);
    await mapConcurrently(request.nodes, PUSHES_AT_ONCE, async (node) => {
      const outcome = await this.#pushOne(node, request).then(
        (status) => ({ status }),
        (error: unknown) => ({ status: "failed" as const, error }),
      );
      request.report({ node, ...outcome });
    });
  }

  async fetchIndex(known?: string): Promise<FetchedIndex | undefined> {
    const index = await fetchIndex(this.storage, this.view, known);
    return index ?? (this.view ? undefined : fetchLayout2Index(this.storage, known));
  }

  updateIndex(): Promise<number> {
    return writeIndex(this.storage, this.warn);
  }

  async #findInLayout3(
    node: ConcreteSpec,
    verify: Verify,
  ): Promise<{ key: string; sha256: string; size: number } | undefined> {
    const manifest = (await this.storage.read(packageManifestKey(node)))?.contents;
    if (!manifest) return undefined;
    const blobs = parseManifest(await verify(manifest.toString()));
    const description = await readBlob(this.storage, blobOf(blobs, "spec"));
    requireSamePackage(readSpecDocument(description.toString()).node, node);
    const archive = blobOf(blobs, "archive");
    return { key: blobKey(archive), sha256: archive.checksum, size: archive.contentLength };
  }

  /** An entry that is broken, or that lacks the signature asked for, is pushed again. */
  async #holds(node: ConcreteSpec, signed: boolean): Promise<boolean> {
    const manifest = (await this.storage.read(packageManifestKey(node)))?.contents?.toString();
    if (manifest === undefined || (signed && !isSigned(manifest))) return false;
    try {
      const blobs = parseManifest(await withoutSignature(manifest));
      const keys = [blobOf(blobs, "archive"), blobOf(blobs, "spec")].map(blobKey);
      return (await Promise.all(keys.map((key) => this.storage.exists(key)))).every(Boolean);
    } catch (error) {
      if (isDamage(error)) return false;
      throw error;
    }
  }

  async #pushOne(node: ConcreteSpec, request: PushRequest): Promise<"pushed" | "present"> {
    const { storage } = this;
    if (!request.force && (await this.#holds(node, request.sign !== undefined))) return "present";
    await request.withArchive(node, async (archive) => {
      const description = gzipSync(JSON.stringify(specDocument(node)));
      const files = new Map([
        [describeBlob("archive", archive.size, archive.sha256, "gzip"), archive],
        [describeBlob("spec", description.length, sha256Of(description), "gzip"), description],
      ] as [Blob, Contents][]);
      const text = manifestText([...files.keys()]);
      const manifest = Buffer.from(request.sign ? await request.sign(text) : text);
      const blobs = new Map(
        [...files].map(([blob, body]) => [blobKey(blob), () => storage.write(blobKey(blob), body)]),
      );
      await commitManifest(storage, { key: packageManifestKey(node), manifest, blobs }, this.warn);
    });
    return "pushed";
  }
}
