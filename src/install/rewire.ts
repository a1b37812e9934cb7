/* A spliced package is a copy of the one that was built, with the paths of its new dependencies. */
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { placementOf } from "../buildcache/build-info.ts";
import { packPrefix } from "../buildcache/pack.ts";
import { relocatePrefix } from "../buildcache/relocate/relocate-prefix.ts";
import { unpackPackage, type Unpacked } from "../buildcache/unpack.ts";
import { isSystemPath } from "../shell/system-paths.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { specToJson } from "../spec/spec-json.ts";
import { swapsOf } from "../spec/splice.ts";
import { recordInPrefix } from "../store/run-records.ts";
import type { StoreReader } from "../store/store-reader.ts";
import type { Supplier, SupplyJob } from "./supply-prefix.ts";

async function repoint(
  node: ConcreteSpec,
  prefix: string,
  { info, links }: Unpacked,
  store: StoreReader,
): Promise<void> {
  const placement = placementOf(node, store);
  const before = { ...info.hash_to_prefix };
  const after = { ...placement.prefixes, [(node.buildSpec ?? node).hash]: prefix };
  for (const { built, deployed } of swapsOf(node)) {
    const path = built.external?.path;
    // A mention of /usr is seldom about the one package that was found there.
    if (path && !isSystemPath(path)) before[built.hash] = path;
    if (store.prefixOf(deployed)) after[built.hash] = store.prefixOf(deployed);
  }
  await relocatePrefix(
    prefix,
    { info: { ...info, hash_to_prefix: before }, links },
    { ...placement, prefixes: after },
  );
}

/** Packing finds the files that name a prefix, as it does for a build cache. */
async function copyBuildSpec(job: SupplyJob, { store, report }: Supplier): Promise<Unpacked> {
  const { task, stage, prefix, signal } = job;
  const original = task.node.buildSpec ?? task.node;
  report({ kind: "activity", task, activity: "copying" });
  const archive = join(stage.directory, "original.tar.gz");
  await packPrefix(store.prefixOf(original), placementOf(original, store), archive, signal);
  return unpackPackage(archive, prefix, signal);
}

/**
 * Fills a spliced node's prefix. `binary` is the node or its build spec, if a cache supplied one;
 * otherwise the build spec is installed.
 */
export async function rewirePrefix(
  job: SupplyJob,
  supplier: Supplier,
  binary: Unpacked | undefined,
): Promise<void> {
  const { task, prefix } = job;
  const { node } = task;
  const unpacked = binary ?? (await copyBuildSpec(job, supplier));
  supplier.report({ kind: "activity", task, activity: "rewiring" });
  await repoint(node, prefix, unpacked, supplier.store);
  if (Object.hasOwn(unpacked.info.hash_to_prefix, node.hash)) return;
  writeFileSync(join(prefix, ".spack", "spec.json"), JSON.stringify(specToJson(node)));
  // The hooks of the new dependencies have yet to run; the first `load` records them.
  rmSync(recordInPrefix(prefix), { force: true });
}
