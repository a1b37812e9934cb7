/* What every kind of build cache does. open-cache.ts picks the kind by the mirror's URL. */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { DownloadOptions } from "../system/download.ts";
import type { Warn } from "../system/errors.ts";

export interface CacheSettings {
  /** Its `variables` also hold the credentials, and its `signal` cancels every transfer. */
  readonly network: DownloadOptions;
  readonly warn: Warn;
}

/** Signs a text in the clear, as `gpg --clearsign` does. */
export type Sign = (text: string) => Promise<string>;

/**
 * Returns what a document says, without its signature. Unless the mirror is trusted as it is, it
 * throws for a document that no trusted key has signed.
 */
export type Verify = (document: string) => Promise<string>;

/** A package in a cache. Whoever downloads it checks it against `sha256` and `size`. */
export interface CachedPackage {
  readonly sha256: string;
  readonly size?: number;
  /** Whether the archive itself is there, for a cache in which it can go missing. */
  exists?(): Promise<boolean>;
  download(destination: string, onProgress?: DownloadOptions["onProgress"]): Promise<void>;
}

/** The "layer" of an image needs a second checksum, and a "copy" that is unpacked at once no compression. */
export type ArchiveUse = "package" | "layer" | "copy";

/** A prefix as a gzipped tar file. */
export interface PackedArchive {
  readonly path: string;
  readonly size: number;
  readonly sha256: string;
  /** Of the tar file before compression. Only a layer has it. */
  readonly tarSha256?: string;
}

export interface PushOutcome {
  readonly node: ConcreteSpec;
  /** "present" was in the cache already. */
  readonly status: "pushed" | "present" | "failed";
  /** Where it went, if that says more than the mirror's URL. */
  readonly location?: string;
  readonly error?: unknown;
}

export interface PushRequest {
  /** Installed and not external, dependencies first. */
  readonly nodes: readonly ConcreteSpec[];
  /** What the user named, or the environment's roots. */
  readonly roots: readonly ConcreteSpec[];
  /** Replace what the cache has. */
  readonly force: boolean;
  /** Absent for an unsigned push. */
  readonly sign?: Sign;
  /** Packs an installed node for `work`, and removes the file afterwards. Calls may overlap. */
  withArchive<Result>(
    node: ConcreteSpec,
    work: (archive: PackedArchive) => Promise<Result>,
    use?: ArchiveUse,
  ): Promise<Result>;
  /** Called once for each of `nodes`. One that fails does not stop the others. */
  report(outcome: PushOutcome): void;
}

export interface FetchedIndex {
  /** Tells this index from any other, such as an ETag or a digest. */
  readonly validator: string;
  /** The index as JSON text, in pieces. Absent if it is the one that the caller has. */
  readonly contents?: AsyncIterable<Buffer>;
}

export interface BinaryCache {
  /** Undefined if the cache lacks the node. Throws what `verify` throws. */
  find(node: ConcreteSpec, verify: Verify): Promise<CachedPackage | undefined>;
  push(request: PushRequest): Promise<void>;
  /** Undefined if the cache has no index. `known` is the validator of the caller's copy. */
  fetchIndex(known?: string): Promise<FetchedIndex | undefined>;
  /** Makes the index anew from what the cache holds. Returns the number of packages. */
  updateIndex(): Promise<number>;
}
