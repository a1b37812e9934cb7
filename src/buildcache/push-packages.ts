import { rmSync } from "node:fs";
import { join } from "node:path";
import pLimit from "p-limit";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Store } from "../store/store.ts";
import { TspackError } from "../system/errors.ts";
import { NO_LOCK } from "../system/lock.ts";
import { privateAccessOf, restrictAccess } from "../system/private-files.ts";
import type { ArchiveUse, BinaryCache, PackedArchive, PushRequest } from "./binary-cache.ts";
import { placementOf } from "./build-info.ts";
import { packPrefix } from "./pack.ts";
import { withScratchFolder } from "./scratch-folder.ts";

export interface PackSettings {
  readonly store: Store;
  readonly stageRoot: string;
  /** How many packages are packed at once. */
  readonly jobs: number;
  /** A package whose lock the caller holds. */
  readonly locked?: ConcreteSpec;
  readonly signal?: AbortSignal;
}

async function packInstalled(
  node: ConcreteSpec,
  path: string,
  use: ArchiveUse | undefined,
  settings: PackSettings,
): Promise<PackedArchive> {
  const { store, signal } = settings;
  signal?.throwIfAborted();
  // An uninstall or overwrite meanwhile would put half a prefix into the archive.
  const lock =
    settings.locked?.hash === node.hash
      ? NO_LOCK
      : await store.lockPrefix(node, "shared", { signal });
  try {
    if (!store.isInstalled(node)) throw new TspackError("NOT_INSTALLED", "It is not installed.");
    const prefix = store.prefixOf(node);
    const archive = await packPrefix(prefix, placementOf(node, store), path, { use, signal });
    // A cache in a folder gives its copy the same access.
    const access = privateAccessOf(prefix);
    if (access) restrictAccess(path, access);
    return archive;
  } finally {
    lock.release();
  }
}

export function pushPackages(
  cache: BinaryCache,
  request: Omit<PushRequest, "withArchive">,
  settings: PackSettings,
): Promise<void> {
  const packing = pLimit(settings.jobs);
  let count = 0;
  return withScratchFolder(settings.stageRoot, (folder) =>
    cache.push({
      ...request,
      async withArchive(node, work, use) {
        const path = join(folder, `${count++}.tar.gz`);
        try {
          return await work(await packing(() => packInstalled(node, path, use, settings)));
        } finally {
          rmSync(path, { force: true });
        }
      },
    }),
  );
}
