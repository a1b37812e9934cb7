import type { Mirror } from "../config/mirrors.ts";
import type { ConcreteSpec, Providers } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import type { DownloadOptions } from "../system/download.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import { withoutCredentials } from "../system/public-url.ts";
import type { BinaryCache, CachedPackage, CacheSettings, Verify } from "./binary-cache.ts";
import { admits } from "./mirror-filter.ts";
import { openCache } from "./open-cache.ts";
import { isDamage } from "./storage-index.ts";
import { isSigned, withoutSignature } from "./trust/clear-signature.ts";
import { downloadVerified } from "./verified-download.ts";

export interface FinderSettings extends CacheSettings {
  /** Checks a signed document against the trusted keys. Absent if signatures are not to be checked. */
  readonly verifySigned?: Verify;
  /** For the virtual packages in a mirror's filters. */
  readonly providers?: Providers;
}

interface Search {
  /** The mirrors that have not been asked yet. */
  readonly remaining: Mirror[];
  /** Why those that have the package, or may have it, did not supply it. */
  readonly refusals: TspackError[];
  found?: { readonly mirror: Mirror; readonly cached: CachedPackage };
}

/** Finds packages in the first of several caches that has them and passes every check. */
export class BinaryFinder {
  readonly #caches = new Map<Mirror, Promise<BinaryCache>>();
  /** A mirror that has failed is not asked again, as each try can cost a whole timeout. */
  readonly #failures = new Map<Mirror, TspackError>();
  readonly #searches = new Map<string, Search>();

  constructor(
    private readonly mirrors: readonly Mirror[],
    private readonly settings: FinderSettings,
  ) {}

  /** Whether some cache has a binary whose signature is in order. */
  async locate(node: ConcreteSpec): Promise<boolean> {
    const search = this.#searchFor(node);
    while (!search.found) {
      const mirror = search.remaining.shift();
      if (!mirror) return false;
      try {
        const cached = await this.#find(mirror, node);
        search.found = cached && { mirror, cached };
      } catch (error) {
        search.refusals.push(this.#refusal(mirror, node, error));
      }
    }
    return true;
  }

  /** Of the archive that has been located, if its cache says. */
  sizeOf(node: ConcreteSpec): number | undefined {
    return this.#searchFor(node).found?.cached.size;
  }

  refusalsOf(node: ConcreteSpec): readonly TspackError[] {
    return this.#searchFor(node).refusals;
  }

  /** Downloads a verified archive to `path`. Returns the mirror that it came from, if any did. */
  async download(
    node: ConcreteSpec,
    path: string,
    onProgress?: DownloadOptions["onProgress"],
  ): Promise<Mirror | undefined> {
    const search = this.#searchFor(node);
    while ((await this.locate(node)) && search.found) {
      const { mirror, cached } = search.found;
      try {
        await downloadVerified(cached, path, onProgress);
        return mirror;
      } catch (error) {
        search.refusals.push(this.#refusal(mirror, node, error));
        search.found = undefined;
      }
    }
    return undefined;
  }

  #searchFor(node: ConcreteSpec): Search {
    const search = this.#searches.get(node.hash) ?? {
      remaining: this.mirrors.filter((mirror) => admits(mirror, node, this.settings.providers)),
      refusals: [],
    };
    this.#searches.set(node.hash, search);
    return search;
  }

  async #find(mirror: Mirror, node: ConcreteSpec): Promise<CachedPackage | undefined> {
    const failure = this.#failures.get(mirror);
    if (failure) throw failure;
    const cache = this.#caches.get(mirror) ?? openCache(mirror, this.settings);
    this.#caches.set(mirror, cache);
    return (await cache).find(node, (document) => this.#verify(mirror, document));
  }

  async #verify(mirror: Mirror, document: string): Promise<string> {
    const { verifySigned } = this.settings;
    if (!verifySigned || mirror.signed === false) return withoutSignature(document);
    if (isSigned(document)) return verifySigned(document);
    throw new TspackError("UNSIGNED", "It is unsigned, and the mirror requires a signature.", {
      hint: "If you trust the mirror as it is, give it `signed: false`, or pass --no-check-signature.",
    });
  }

  #refusal(mirror: Mirror, node: ConcreteSpec, cause: unknown): TspackError {
    this.settings.network.signal?.throwIfAborted();
    const name = withoutCredentials(mirror.name);
    if (isDamage(cause)) {
      const message = `The binary of ${labelOf(node)} in ${name} is refused. ${cause.message}`;
      return new TspackError(cause.code, message, { hint: cause.hint, cause });
    }
    const hint = cause instanceof TspackError ? cause.hint : undefined;
    const failure =
      this.#failures.get(mirror) ??
      new TspackError(
        "STORAGE_FAILED",
        `The build cache ${name} is left out. ${messageOf(cause)}`,
        { hint, cause },
      );
    this.#failures.set(mirror, failure);
    return failure;
  }
}
