import { belongsInCaches } from "../../build/install-wrapper.ts";
import { openCache } from "../../buildcache/open-cache.ts";
import { isDamage, READS_AT_ONCE } from "../../buildcache/storage-index.ts";
import { withoutSignature } from "../../buildcache/trust/clear-signature.ts";
import { configuredMirrors, type Mirror } from "../../config/mirrors.ts";
import { cacheSettings } from "../../context/build-caches.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { requireEnvironment } from "../../context/environment.ts";
import { mirrorNamed } from "../../context/mirrors.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { TspackError } from "../../system/errors.ts";
import { concreteSpecsFrom } from "./concrete-specs.ts";

async function lackedBy(
  context: Context,
  mirror: Mirror,
  nodes: readonly ConcreteSpec[],
): Promise<ConcreteSpec[]> {
  const cache = await openCache(mirror, cacheSettings(context));
  const held = await mapConcurrently(nodes, READS_AT_ONCE, async (node) => {
    try {
      const found = await cache.find(node, withoutSignature);
      return found !== undefined && ((await found.exists?.()) ?? true);
    } catch (error) {
      if (isDamage(error)) return false;
      throw error;
    }
  });
  return nodes.filter((_, at) => !held[at]);
}

/** What each build cache lacks of the packages named, or of the active environment's. */
export async function checkCaches(
  context: Context,
  words: readonly string[],
  options: { readonly scope?: string; readonly mirrorUrl?: string },
): Promise<{ nodes: ConcreteSpec[]; mirrors: { mirror: Mirror; lacking: ConcreteSpec[] }[] }> {
  const config = configOf(context);
  const scope = options.scope === undefined ? undefined : config.scopeNamed(options.scope);
  const mirrors = options.mirrorUrl
    ? [mirrorNamed(context, options.mirrorUrl, "fetch")]
    : configuredMirrors(config, "fetch", scope).filter(({ binary }) => binary !== false);
  if (mirrors.length === 0) {
    throw new TspackError("NO_BUILD_CACHE", "There is no build cache to check.", {
      hint: "Give --mirror-url, or add one with `tspack mirror add NAME URL`.",
    });
  }
  const named =
    words.length > 0
      ? await concreteSpecsFrom(context, words)
      : requireEnvironment(context, "buildcache check").nodes;
  const nodes = named.filter(belongsInCaches);
  const checks = [];
  for (const mirror of mirrors)
    checks.push({ mirror, lacking: await lackedBy(context, mirror, nodes) });
  return { nodes, mirrors: checks };
}
