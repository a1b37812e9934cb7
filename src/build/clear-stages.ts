import { join } from "node:path";
import { isStage, removeStage } from "../store/stage-mark.ts";
import { existsSync, listFolder } from "../system/any-name-fs.ts";
import type { BuildSettings } from "./build-settings.ts";
import { tryLockStage } from "./stage.ts";

/** The stages below the root, which may be a scratch folder that holds other things too. */
export function stagesIn({ stageRoot, stageName }: BuildSettings): string[] {
  const below = (folder: string, depth: number): string[] =>
    listFolder(folder).flatMap(({ name, kind }) => {
      const path = join(folder, name);
      if (isStage(path)) return path;
      return kind === "folder" && depth > 1 ? below(path, depth - 1) : [];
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
    removeStage(directory);
    return "removed";
  } finally {
    lock.release();
  }
}
