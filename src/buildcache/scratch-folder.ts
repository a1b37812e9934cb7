import { rmSync } from "node:fs";
import { makeScratchStage } from "../store/stage-mark.ts";

/** A private folder for archives, below the stage root. */
export function makeScratchFolder(stageRoot: string): { path: string; remove(): void } {
  const path = makeScratchStage(stageRoot, "archives");
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

/** Gives `work` such a folder, and removes it afterwards. */
export async function withScratchFolder<Result>(
  stageRoot: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const scratch = makeScratchFolder(stageRoot);
  try {
    return await work(scratch.path);
  } finally {
    scratch.remove();
  }
}
