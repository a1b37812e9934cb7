import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";

/** Gives `work` a private folder for archives, below the stage root, and removes it afterwards. */
export async function withScratchFolder<Result>(
  stageRoot: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  mkdirSync(stageRoot, { recursive: true, mode: 0o700 });
  const folder = mkdtempSync(join(stageRoot, "spack-stage-archives-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
