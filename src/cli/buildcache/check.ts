import { resolve } from "node:path";
import { openCache } from "../../buildcache/open-cache.ts";
import { isDamage, READS_AT_ONCE } from "../../buildcache/storage-index.ts";
import { withoutSignature } from "../../buildcache/trust/clear-signature.ts";
import { configuredMirrors, type Mirror } from "../../config/mirrors.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { formatSpec, labelOf } from "../../spec/format.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { withoutCredentials } from "../../system/download.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { countOf } from "../package-listing.ts";
import { cacheSettings } from "../parts/buildcache.ts";
import { configOf } from "../parts/config.ts";
import { requireEnvironment } from "../parts/environment.ts";
import { mirrorNamed, shownUrl } from "./mirrors.ts";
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

export const check = defineCommand({
  summary: "Tell whether the build caches have these packages; exit 1 if one lacks any",
  arguments: "[SPEC...]",
  description: "Without a spec, it checks every package of the active environment.",
  options: {
    "mirror-url": { type: "string", short: "m", value: "URL", help: "Check this mirror only" },
    "output-file": {
      type: "string",
      short: "o",
      value: "FILE",
      help: "Write what is lacking as JSON",
    },
    scope: { type: "string", value: "SCOPE", help: "Check the mirrors of this scope only" },
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const config = configOf(context);
    const scope = options.scope === undefined ? undefined : config.scopeNamed(options.scope);
    const mirrors = options["mirror-url"]
      ? [mirrorNamed(context, options["mirror-url"], "fetch")]
      : configuredMirrors(config, "fetch", scope).filter(({ binary }) => binary !== false);
    if (mirrors.length === 0) {
      throw new TspackError("NO_BUILD_CACHE", "There is no build cache to check.", {
        hint: "Give --mirror-url, or add one with `tspack mirror add NAME URL`.",
      });
    }
    const named =
      positionals.length > 0
        ? await concreteSpecsFrom(context, positionals)
        : requireEnvironment(context, "buildcache check").nodes;
    const nodes = named.filter(({ external }) => !external);
    const rebuilds: Record<string, unknown> = {};
    for (const mirror of mirrors) {
      const mirrorUrl = shownUrl(mirror);
      const lacking = await lackedBy(context, mirror, nodes);
      if (!options.json) {
        terminal.status(
          `${mirrorUrl} has ${nodes.length - lacking.length} of ${countOf(nodes.length, "spec")}.`,
        );
        for (const node of lacking) terminal.print(`  ${labelOf(node)} needs to be rebuilt`);
      }
      const rebuildSpecs = lacking.map((node) => ({
        short_spec: formatSpec(node, "{name}{@version}{variants}{ arch=architecture}{/hash:7}"),
        hash: node.hash,
      }));
      const mirrorName = withoutCredentials(mirror.name);
      if (lacking.length > 0) rebuilds[mirrorUrl] = { mirrorName, mirrorUrl, rebuildSpecs };
    }
    const file = options["output-file"];
    if (file) writeFileAtomic(resolve(context.workingDirectory, file), JSON.stringify(rebuilds));
    if (options.json) terminal.printJson(rebuilds);
    return Object.keys(rebuilds).length > 0 ? 1 : 0;
  },
});
