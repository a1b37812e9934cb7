import { openCache } from "../../buildcache/open-cache.ts";
import { indexedPackages, writeIndex } from "../../buildcache/storage-index.ts";
import type { Mirror } from "../../config/mirrors.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { environmentNamed } from "../active-environment.ts";
import { defineCommand, type OptionDefinitions, type OptionValues } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { countOf } from "../package-listing.ts";
import { cacheSettings } from "../parts/buildcache.ts";
import { openEnvironment, requireEnvironment } from "../parts/environment.ts";
import { yesOption } from "../yes-option.ts";
import { mirrorNamed, requireCache, shownUrl, storageOf } from "./mirrors.ts";

const indexOptions = {
  keys: { type: "boolean", short: "k", help: "Update the index of keys too" },
  name: { type: "string", short: "n", value: "VIEW", help: "Write a partial index of this name" },
  append: { type: "boolean", short: "a", help: "Add to that partial index" },
  force: { type: "boolean", short: "f", help: "Replace that partial index" },
  ...yesOption,
} as const satisfies OptionDefinitions;

async function writeView(
  context: Context,
  mirror: Mirror,
  name: string,
  sources: readonly string[],
  options: OptionValues<typeof indexOptions>,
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
  const hashes = new Set(options.append ? existing?.keys() : []);
  for (const { hash } of environments.flatMap(({ nodes }) => nodes)) hashes.add(hash);
  return writeIndex(storage, context.terminal.warn, { name, hashes });
}

export const updateIndex = defineCommand({
  summary: "Index a build cache, so that its packages take part in solves",
  aliases: ["rebuild-index"],
  arguments: "MIRROR [ENVIRONMENT...]",
  description:
    "A partial index lists only the packages of the environments named, or of the active one.",
  options: indexOptions,
  async run({ options, positionals: [target, ...sources] }, context) {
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
      await writeKeyIndex(await storageOf(context, mirror), context.terminal.warn);
    }
    context.terminal.status(`The index of ${shownUrl(mirror)} lists ${countOf(count, "spec")}.`);
  },
});
