/* The configured build caches. With none, nothing more is loaded and no network is touched. */
import { join } from "node:path";
import type { CacheSettings } from "../buildcache/binary-cache.ts";
import type { IndexCopy } from "../buildcache/index-copy.ts";
import { admits } from "../buildcache/mirror-filter.ts";
import { miscCacheDirectory } from "../config/locations.ts";
import { binaryMirrors, type Mirror } from "../config/mirrors.ts";
import { networkOptions } from "../config/network-options.ts";
import type { ConcreteSpec, Providers } from "../spec/concrete-spec.ts";
import type { InstallStatus } from "../spec/tree.ts";
import { configOf } from "./config.ts";
import { oncePerContext, type Context } from "./context.ts";
import { storeOf } from "./store.ts";

export function cacheSettings(context: Context, signal?: AbortSignal): CacheSettings {
  const network = { ...networkOptions(configOf(context), context.variables), signal };
  return { network, warn: context.reporter.warn };
}

/** A mirror's filters may name virtual packages. Without filters, no recipe is opened. */
export async function filterProviders(
  context: Context,
  mirrors: readonly Mirror[],
): Promise<Providers | undefined> {
  if (!mirrors.some((one) => one.include_binary?.length || one.exclude_binary?.length))
    return undefined;
  const { reposOf } = await import("./repos.ts");
  const { providersFrom } = await import("../repo/provides.ts");
  return providersFrom(await reposOf(context));
}

/** What the indexes of several caches list. */
class IndexedBinaries {
  constructor(
    private readonly indexes: readonly { mirror: Mirror; copy: IndexCopy }[],
    private readonly providers?: Providers,
  ) {}

  readonly specsNamed = (name: string): ConcreteSpec[] =>
    this.#gather((copy) => copy.specsNamed(name));

  specsWithHash(prefix: string): ConcreteSpec[] {
    return this.#gather((copy) => copy.specsWithHash(prefix));
  }

  names(): string[] {
    return [...new Set(this.indexes.flatMap(({ copy }) => copy.names()))];
  }

  holds(node: ConcreteSpec): boolean {
    return this.indexes.some(
      ({ mirror, copy }) => copy.holds(node) && admits(mirror, node, this.providers),
    );
  }

  #gather(select: (copy: IndexCopy) => ConcreteSpec[]): ConcreteSpec[] {
    const nodes = this.indexes.flatMap(({ mirror, copy }) =>
      select(copy).filter((node) => admits(mirror, node, this.providers)),
    );
    return [...new Map(nodes.map((node) => [node.hash, node])).values()];
  }
}

async function loadIndexes(
  context: Context,
  how: "refreshIndexCopy" | "lastIndexCopy",
): Promise<IndexedBinaries> {
  const config = configOf(context);
  const mirrors = binaryMirrors(config, "fetch");
  if (mirrors.length === 0) return new IndexedBinaries([]);
  const load = (await import("../buildcache/refresh-index.ts"))[how];
  const settings = {
    ...cacheSettings(context),
    directory: join(miscCacheDirectory(config), "tspack", "binary-indexes"),
    freshSeconds: config.get("config").binary_index_ttl ?? 0,
  };
  const copies = await Promise.all(mirrors.map((mirror) => load(mirror, settings)));
  for (const copy of copies) if (copy) context.closeAtEnd(copy);
  return new IndexedBinaries(
    copies.flatMap((copy, at) => (copy ? { copy, mirror: mirrors[at] } : [])),
    await filterProviders(context, mirrors),
  );
}

/** Each cache is asked once in a run whether its index has changed. */
export const indexedBinariesOf = oncePerContext((context) =>
  loadIndexes(context, "refreshIndexCopy"),
);

/** The store's marks, and `[b]` for what a cache had when its index was last read. */
export async function statusWithCaches(
  context: Context,
): Promise<(node: ConcreteSpec) => InstallStatus> {
  const binaries = await loadIndexes(context, "lastIndexCopy");
  return (node) => {
    const status = storeOf(context).statusOf(node);
    return (status === "absent" || status === "missing") && binaries.holds(node)
      ? "buildcache"
      : status;
  };
}
