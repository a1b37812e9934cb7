import { openCache } from "../../buildcache/open-cache.ts";
import { indexedPackages, writeIndex } from "../../buildcache/storage-index.ts";
import type { Mirror } from "../../config/mirrors.ts";
import { environmentNamed } from "../../context/active-environment.ts";
import { cacheSettings } from "../../context/build-caches.ts";
import type { Context } from "../../context/context.ts";
import { openEnvironment, requireEnvironment } from "../../context/environment.ts";
import { mirrorNamed, requireCache, shownUrl, storageOf } from "../../context/mirrors.ts";
import { countOf } from "../../system/count-of.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";

export interface IndexOptions {
  /** Update the index of keys too. */
  readonly keys?: boolean;
  /** Of a partial index. */
  readonly name?: string;
  readonly append?: boolean;
  readonly force?: boolean;
}

async function writeView(
  context: Context,
  mirror: Mirror,
  name: string,
  sources: readonly string[],
  options: IndexOptions,
): Promise<number> {
  const storage = await storageOf(context, mirror);
  const environments =
    sources.length > 0
      ? sources.map((source) => openEnvironment(context, environmentNamed(context, source)))
      : [requireEnvironment(context, "buildcache update-index --name")];
  const existing = await indexedPackages(storage, name);
  if (existing && !options.append && !options.force) {
    throw new TspackError("INDEX_EXISTS", `The index "${name}" already exists.`, {
      hint: "Add to it with --append, or replace it with --force.",
    });
  }
  const hashes = new Set(options.append ? existing : []);
  for (const { hash } of environments.flatMap(({ nodes }) => nodes)) hashes.add(hash);
  return writeIndex(storage, context.reporter.warn, { name, hashes });
}

/** With a name, or a mirror that has a view, it lists only the packages of `sources`, which are environments. */
export async function updateIndex(
  context: Context,
  target: string,
  sources: readonly string[],
  options: IndexOptions,
): Promise<void> {
  requireAtMostOne(options, ["append", "force"]);
  const mirror = mirrorNamed(context, target, "push");
  requireCache(mirror);
  const view = options.name ?? mirror.view;
  if (!view && (sources.length > 0 || options.append)) {
    throw usageError("A partial index needs a name.", "Give --name, or set the mirror's view.");
  }
  const count = view
    ? await writeView(context, mirror, view, sources, options)
    : await (await openCache(mirror, cacheSettings(context))).updateIndex();
  if (options.keys) {
    const { writeKeyIndex } = await import("../../buildcache/cache-keys.ts");
    await writeKeyIndex(await storageOf(context, mirror), context.reporter.warn);
  }
  context.reporter.status(`The index of ${shownUrl(mirror)} lists ${countOf(count, "spec")}.`);
}
