/* The build caches of a pipeline, and its list of broken specs. */
import { BinaryFinder } from "../../buildcache/binary-finder.ts";
import { READS_AT_ONCE } from "../../buildcache/storage-index.ts";
import { DESTINATION_MIRROR } from "../../ci/pipeline-variables.ts";
import { binaryMirrors, type Direction, type Mirror } from "../../config/mirrors.ts";
import { cacheSettings, filterProviders, indexedBinariesOf } from "../../context/build-caches.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storageOf } from "../../context/mirrors.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { TspackError } from "../../system/errors.ts";
import type { Storage } from "../../system/storage/storage.ts";

export function destinationOf(context: Context, direction: Direction): Mirror {
  const mirrors = binaryMirrors(configOf(context), direction);
  const mirror = mirrors.find(({ name }) => name === DESTINATION_MIRROR);
  if (mirror) return mirror;
  const message = `A pipeline requires a mirror named '${DESTINATION_MIRROR}', to push binaries to.`;
  throw new TspackError("NO_BUILD_CACHE", message, {
    hint: `In the environment, run \`tspack mirror add ${DESTINATION_MIRROR} URL\`.`,
  });
}

/** The hashes of those `nodes` that some build cache has, signed or not. */
export async function cachedHashes(
  context: Context,
  nodes: readonly ConcreteSpec[],
  { indexOnly = false } = {},
): Promise<Set<string>> {
  const indexed = indexOnly ? await indexedBinariesOf(context) : undefined;
  const mirrors = binaryMirrors(configOf(context), "fetch");
  const providers = await filterProviders(context, mirrors);
  const finder = new BinaryFinder(mirrors, { ...cacheSettings(context), providers });
  const cached = new Set<string>();
  await mapConcurrently(nodes, READS_AT_ONCE, async (node) => {
    if (indexed ? indexed.holds(node) : await finder.locate(node)) cached.add(node.hash);
    for (const { message } of finder.refusalsOf(node)) context.reporter.warn(message);
  });
  return cached;
}

export async function brokenSpecsOf(context: Context): Promise<Storage | undefined> {
  const url = configOf(context).pathAt(["ci", "broken-specs-url"]);
  if (url === undefined) return undefined;
  if (!/^https?:/i.test(url)) return storageOf(context, { name: "broken-specs-url", url });
  context.reporter.warn("ci:broken-specs-url is left out: it must be a folder or a bucket.");
  return undefined;
}
