import { existsSync, lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { removeTree } from "../store/prefix-files.ts";
import type { BuildSettings } from "./build-settings.ts";
import { holdsBuild, tryLockStage } from "./stage.ts";

/** The stages below the root, which may be a scratch folder that holds other things too. */
export function stagesIn({ stageRoot, stageName }: BuildSettings): string[] {
  const below = (folder: string, depth: number): string[] =>
    readdirSync(folder).flatMap((name) => {
      const path = join(folder, name);
      if (name.startsWith("spack-stage-")) return path;
      if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) return [];
      if (depth > 1) return below(path, depth - 1);
      return holdsBuild(path) ? path : [];
    });
  return existsSync(stageRoot) ? below(stageRoot, stageName.split("/").length) : [];
}

/** Removes a stage, unless a build is running in it. A developer's own folder lies elsewhere. */
export async function clearStage(
  directory: string,
  settings: BuildSettings,
): Promise<"removed" | "in use"> {
  const lock = await tryLockStage(directory, settings);
  if (!lock) return "in use";
  try {
    removeTree(directory);
    return "removed";
  } finally {
    lock.release();
  }
}
