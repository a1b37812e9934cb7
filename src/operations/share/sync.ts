import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { COPIES_AT_ONCE, copyPackage, downloadBlob } from "../../buildcache/copy-package.ts";
import { markLayout, packageManifestKey, readManifest } from "../../buildcache/manifest.ts";
import { withScratchFolder } from "../../buildcache/scratch-folder.ts";
import { stageRoot } from "../../config/locations.ts";
import { binaryMirrors, isRegistry } from "../../config/mirrors.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { requireEnvironment } from "../../context/environment.ts";
import { mirrorNamed, shownUrl, storageOf } from "../../context/mirrors.ts";
import { labelOf } from "../../spec/format.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { countOf } from "../../system/count-of.ts";
import { TspackError } from "../../system/errors.ts";
import { concreteSpecsFrom } from "./concrete-specs.ts";

/** Copies the active environment's packages from one build cache to another. */
export async function syncEnvironment(
  context: Context,
  from: string,
  to: string,
  signal: AbortSignal,
): Promise<void> {
  const nodes = requireEnvironment(context, "buildcache sync").nodes.filter(
    (node) => !node.external,
  );
  const mirrors = [mirrorNamed(context, from, "fetch"), mirrorNamed(context, to, "push")];
  const [source, destination] = await Promise.all(
    mirrors.map((one) => storageOf(context, one, signal)),
  );
  const { warn } = context.reporter;
  const copied = await withScratchFolder(stageRoot(configOf(context)), (scratch) =>
    mapConcurrently(nodes, COPIES_AT_ONCE, (node) =>
      copyPackage(source, destination, packageManifestKey(node), { scratch, warn }).catch(
        (cause: unknown) => {
          if (!(cause instanceof TspackError) || signal.aborted) throw cause;
          throw new TspackError(
            cause.code,
            `Cannot copy ${labelOf(node)}. ${cause.message}`,
            cause,
          );
        },
      ),
    ),
  );
  const lacking = nodes.filter((_, at) => !copied[at]);
  const [origin, target] = mirrors.map(shownUrl);
  if (lacking.length < nodes.length) await markLayout(destination);
  context.reporter.status(
    `Copied ${countOf(nodes.length - lacking.length, "spec")} from ${origin} to ${target}`,
  );
  if (lacking.length === 0) return;
  const message = `${origin} lacks ${lacking.map(labelOf).join(", ")}.`;
  const needed = traverseNodes(requireEnvironment(context, "buildcache sync").roots, {
    types: ["link", "run"],
  });
  if (lacking.some((node) => needed.includes(node))) throw new TspackError("NO_BINARY", message);
  context.reporter.warn(`${message} Only builds need those.`);
}

export async function downloadPackage(context: Context, spec: string, path: string): Promise<void> {
  const [node] = await concreteSpecsFrom(context, [spec]);
  const folder = resolve(context.workingDirectory, path);
  for (const mirror of binaryMirrors(configOf(context), "fetch").filter(
    (one) => !isRegistry(one),
  )) {
    const storage = await storageOf(context, mirror);
    const blobs = await readManifest(storage, packageManifestKey(node));
    if (!blobs) continue;
    mkdirSync(folder, { recursive: true });
    for (const blob of blobs) await downloadBlob(storage, blob, join(folder, blob.checksum));
    return context.reporter.status(`Saved ${labelOf(node)} in ${folder}`);
  }
  throw new TspackError(
    "NO_BINARY",
    `No folder, web server or bucket among the build caches has ${labelOf(node)}.`,
  );
}
