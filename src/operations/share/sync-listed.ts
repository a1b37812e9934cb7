/* `buildcache sync --manifest-glob`: copies what a pipeline has listed. */
import { glob } from "tinyglobby";
import { COPIES_AT_ONCE, copyPackage } from "../../buildcache/copy-package.ts";
import { markLayout, PACKAGE_MANIFESTS } from "../../buildcache/manifest.ts";
import { withScratchFolder } from "../../buildcache/scratch-folder.ts";
import { stageRoot } from "../../config/locations.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { mirrorNamed, storageOf } from "../../context/mirrors.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { countOf } from "../../system/count-of.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";

interface Copy {
  readonly key: string;
  readonly source: string;
  readonly destination: string;
}

function splitUrl(url: string | undefined): [cache: string, key: string] {
  const at = url?.lastIndexOf(`/${PACKAGE_MANIFESTS}/`) ?? -1;
  const key = url?.slice(at + 1) ?? "";
  if (url && at > 0 && !key.split("/").includes("..")) return [url.slice(0, at), key];
  throw new Error("an entry lacks the URL of a package's manifest.");
}

function copiesIn(file: string, override: string | undefined): [hash: string, Copy][] {
  const text = readText(file);
  try {
    const listed = JSON.parse(text) as Record<string, { src?: string; dest?: string }>;
    return Object.entries(listed).map(([hash, { src, dest }]) => {
      const [source, key] = splitUrl(src);
      return [hash, { key, source, destination: override ?? splitUrl(dest)[0] }];
    });
  } catch (cause) {
    throw new TspackError("BAD_COPY_LIST", `This is no list of copies: ${messageOf(cause)}`, {
      source: { file },
      hint: 'It maps each hash to {"src": URL, "dest": URL}.',
      cause,
    });
  }
}

/** `override` is a mirror that takes the place of every destination. */
export async function syncListed(
  context: Context,
  pattern: string,
  override: string | undefined,
  signal: AbortSignal,
): Promise<void> {
  const { reporter, workingDirectory } = context;
  const files = await glob(pattern, { cwd: workingDirectory, absolute: true });
  if (files.length === 0) reporter.warn(`No file matches ${pattern}.`);
  const copies = [...new Map(files.sort().flatMap((file) => copiesIn(file, override))).values()];
  await withScratchFolder(stageRoot(configOf(context)), (scratch) =>
    mapConcurrently(copies, COPIES_AT_ONCE, async ({ key, source, destination }) => {
      const from = await storageOf(context, mirrorNamed(context, source, "fetch"), signal);
      const to = await storageOf(context, mirrorNamed(context, destination, "push"), signal);
      if (!(await copyPackage(from, to, key, { scratch, warn: reporter.warn })))
        throw new TspackError("NO_BINARY", `${from.location} lacks ${key}.`);
      await markLayout(to);
    }),
  );
  reporter.status(`Copied ${countOf(copies.length, "spec")}.`);
}
