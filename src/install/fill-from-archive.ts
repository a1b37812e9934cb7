import { placementOf } from "../buildcache/build-info.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { Report } from "./executor.ts";
import type { SupplyJob } from "./supply-prefix.ts";

/** Unpacks a build cache's archive into the job's prefix, and relocates it to that place. */
export async function fillFromArchive(
  { task, prefix, signal }: SupplyJob,
  archive: string,
  { report, store }: { readonly report: Report; readonly store: StoreReader },
): Promise<void> {
  const { unpackPackage } = await import("../buildcache/unpack.ts");
  const { relocatePrefix } = await import("../buildcache/relocate/relocate-prefix.ts");
  report({ kind: "activity", task, activity: "extracting" });
  const unpacked = await unpackPackage(archive, prefix, signal);
  pausePoint("install:unpacked");
  report({ kind: "activity", task, activity: "relocating" });
  await relocatePrefix(prefix, unpacked, placementOf(task.node, store));
}
