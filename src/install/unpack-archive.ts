import type { Unpacked } from "../buildcache/unpack.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { Report } from "./executor.ts";
import type { SupplyJob } from "./supply-prefix.ts";

/** Extracts a build cache's archive into the job's prefix. Its paths are still the builder's. */
export async function unpackArchive(
  { task, prefix, signal }: SupplyJob,
  archive: string,
  report: Report,
): Promise<Unpacked> {
  const { unpackPackage } = await import("../buildcache/unpack.ts");
  report({ kind: "activity", task, activity: "extracting" });
  const unpacked = await unpackPackage(archive, prefix, signal);
  pausePoint("install:unpacked");
  return unpacked;
}
