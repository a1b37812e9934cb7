import type { CacheUse, CacheUses } from "../../install/supply-prefix.ts";
import { usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import type { OptionDefinitions, OptionValues } from "../parser/command.ts";

export const cacheUseOptions = {
  "use-cache": { type: "boolean", help: "Take from build caches what they have (the default)" },
  "no-cache": { type: "boolean", help: "Build from source, never from a build cache" },
  "cache-only": { type: "boolean", help: "Fail rather than build what no build cache has" },
  "use-buildcache": {
    type: "string",
    value: "WHEN",
    help: "auto, only or never; or apart, as in package:never,dependencies:only",
  },
  "no-check-signature": { type: "boolean", help: "Accept binaries that no trusted key has signed" },
} as const satisfies OptionDefinitions;

export function cacheUsesFrom(options: Partial<OptionValues<typeof cacheUseOptions>>): CacheUses {
  requireAtMostOne(options, ["useCache", "noCache", "cacheOnly", "useBuildcache"]);
  const text =
    options.useBuildcache ?? (options.noCache ? "never" : options.cacheOnly ? "only" : "auto");
  const uses: Record<keyof CacheUses, CacheUse> = { package: "auto", dependencies: "auto" };
  for (const part of text.replace(/\s/g, "").split(",")) {
    const [, which, use] = /^(?:(package|dependencies):)?(auto|only|never)$/.exec(part) ?? [];
    if (!use) {
      throw usageError(
        `--use-buildcache cannot be "${part}".`,
        "Give auto, only or never, or one for each, as in package:never,dependencies:only.",
      );
    }
    if (which !== "dependencies") uses.package = use as CacheUse;
    if (which !== "package") uses.dependencies = use as CacheUse;
  }
  return uses;
}
