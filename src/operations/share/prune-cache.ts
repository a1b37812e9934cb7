import { resolve } from "node:path";
import { findPrunable, prune as removeFiles } from "../../buildcache/prune.ts";
import { indexedPackages, writeIndex } from "../../buildcache/storage-index.ts";
import type { Mirror } from "../../config/mirrors.ts";
import type { Context } from "../../context/context.ts";
import { mirrorNamed, requireCache, storageOf } from "../../context/mirrors.ts";
import { TspackError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";

function readKeepList(file: string): Set<string> {
  const lines = readText(file)
    .split("\n")
    .map((line) => line.trim().replace(/^\//, ""));
  const wrong = lines.findIndex((line) => !/^([a-z\d]{32})?$/.test(line));
  const hashes = new Set(lines.filter(Boolean));
  if (wrong < 0 && hashes.size > 0) return hashes;
  throw new TspackError(
    "BAD_KEEP_LIST",
    wrong < 0 ? "It lists no hash, so everything would go." : "This is not a whole hash.",
    {
      source: { file, line: wrong < 0 ? undefined : wrong + 1 },
      hint: "Write one hash a line, as `tspack find --format {hash}` prints them.",
    },
  );
}

/** Returns the keys of the files that went, and how many packages the index lists if it was rewritten. */
export async function pruneCache(
  context: Context,
  target: string,
  options: { readonly keeplist?: string; readonly dryRun?: boolean },
): Promise<{ mirror: Mirror; keys: string[]; indexed?: number }> {
  const keep =
    options.keeplist === undefined
      ? undefined
      : readKeepList(resolve(context.workingDirectory, options.keeplist));
  const mirror = mirrorNamed(context, target, "push");
  requireCache(mirror);
  const storage = await storageOf(context, mirror);
  // The storage gets no signal, so that an interrupted prune can still take its notice down.
  const prunable = options.dryRun
    ? await findPrunable(storage, keep)
    : await context.interruptible((signal) => removeFiles(storage, keep, signal));
  const keys = [...prunable.manifests, ...prunable.blobs];
  // An index that lists what is gone would lead solves astray.
  const isStale =
    !options.dryRun && prunable.manifests.length > 0 && (await indexedPackages(storage));
  return {
    mirror,
    keys,
    indexed: isStale ? await writeIndex(storage, context.reporter.warn) : undefined,
  };
}
