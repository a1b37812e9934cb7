/* `buildcache sync`, `download` and `prune`, which work on a cache's files as they are. */
import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { COPIES_AT_ONCE, copyPackage, downloadBlob } from "../../buildcache/copy-package.ts";
import { markLayout, packageManifestKey, readManifest } from "../../buildcache/manifest.ts";
import { findPrunable, prune as removeFiles } from "../../buildcache/prune.ts";
import { withScratchFolder } from "../../buildcache/scratch-folder.ts";
import { indexedPackages, writeIndex } from "../../buildcache/storage-index.ts";
import { stageRoot } from "../../config/locations.ts";
import { binaryMirrors, isRegistry } from "../../config/mirrors.ts";
import { labelOf } from "../../spec/format.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";
import { defineCommand } from "../command.ts";
import { untilInterrupted } from "../interruption.ts";
import { countOf } from "../package-listing.ts";
import { configOf } from "../parts/config.ts";
import { requireEnvironment } from "../parts/environment.ts";
import { concreteSpecsFrom } from "./concrete-specs.ts";
import { mirrorNamed, requireCache, shownUrl, storageOf } from "./mirrors.ts";

export const sync = defineCommand({
  summary: "Copy the active environment's packages from one build cache to another",
  arguments: "[SOURCE] [DESTINATION]",
  description: "Signatures are copied as they are. The destination's index is not updated.",
  options: {
    "manifest-glob": {
      type: "string",
      value: "PATTERN",
      help: "Copy what a pipeline has listed in these files; a mirror named is the destination",
    },
  },
  run: ({ options, positionals: [from, to] }, context) =>
    untilInterrupted(async (signal) => {
      if (options["manifest-glob"] !== undefined) {
        if (to) throw usageError("--manifest-glob takes at most a destination.");
        const { syncListed } = await import("./sync-listed.ts");
        return syncListed(context, options["manifest-glob"], from, signal);
      }
      if (!to) throw usageError("Both SOURCE and DESTINATION are needed.");
      const nodes = requireEnvironment(context, "buildcache sync").nodes.filter(
        (node) => !node.external,
      );
      const mirrors = [mirrorNamed(context, from, "fetch"), mirrorNamed(context, to, "push")];
      const [source, destination] = await Promise.all(
        mirrors.map((one) => storageOf(context, one, signal)),
      );
      const { warn } = context.terminal;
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
      context.terminal.status(
        `Copied ${countOf(nodes.length - lacking.length, "spec")} from ${origin} to ${target}`,
      );
      if (lacking.length === 0) return;
      const message = `${origin} lacks ${lacking.map(labelOf).join(", ")}.`;
      const needed = traverseNodes(requireEnvironment(context, "buildcache sync").roots, {
        types: ["link", "run"],
      });
      if (lacking.some((node) => needed.includes(node)))
        throw new TspackError("NO_BINARY", message);
      context.terminal.warn(`${message} Only builds need those.`);
    }),
});

export const download = defineCommand({
  summary: "Save a package's archive and spec file, named by their checksums",
  options: {
    spec: { type: "string", short: "s", value: "SPEC", help: "The package" },
    path: { type: "string", short: "p", value: "FOLDER", help: "Where to save them" },
  },
  async run({ options: { spec, path } }, context) {
    if (!spec || !path) throw usageError("Both --spec and --path are needed.");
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
      return context.terminal.status(`Saved ${labelOf(node)} in ${folder}`);
    }
    throw new TspackError(
      "NO_BINARY",
      `No folder, web server or bucket among the build caches has ${labelOf(node)}.`,
    );
  },
});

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

export const prune = defineCommand({
  summary: "Remove from a build cache what is incomplete, unused or unwanted",
  arguments: "MIRROR",
  options: {
    keeplist: {
      type: "string",
      short: "k",
      value: "FILE",
      help: "Remove every package whose hash is not in this file",
    },
    "dry-run": { type: "boolean", help: "Only say what would go" },
  },
  async run({ options, positionals: [target] }, context) {
    const { terminal, workingDirectory } = context;
    const keep =
      options.keeplist === undefined
        ? undefined
        : readKeepList(resolve(workingDirectory, options.keeplist));
    const mirror = mirrorNamed(context, target, "push");
    requireCache(mirror);
    const storage = await storageOf(context, mirror);
    // The storage gets no signal, so that an interrupted prune can still take its notice down.
    const prunable = options["dry-run"]
      ? await findPrunable(storage, keep)
      : await untilInterrupted((signal) => removeFiles(storage, keep, signal));
    const keys = [...prunable.manifests, ...prunable.blobs];
    for (const key of keys) terminal.print(`  ${key}`);
    terminal.status(
      `${options["dry-run"] ? "Would have pruned" : "Pruned"} ${countOf(keys.length, "object")} from ${shownUrl(mirror)}`,
    );
    // An index that lists what is gone would lead solves astray.
    if (options["dry-run"] || prunable.manifests.length === 0 || !(await indexedPackages(storage)))
      return;
    terminal.status(
      `The index lists ${countOf(await writeIndex(storage, terminal.warn), "spec")}.`,
    );
  },
});
