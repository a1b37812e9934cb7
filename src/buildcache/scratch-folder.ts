import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";

/** A private folder for archives, below the stage root. */
export function makeScratchFolder(stageRoot: string): { path: string; remove(): void } {
  mkdirSync(stageRoot, { recursive: true, mode: 0o700 });
  const path = mkdtempSync(join(stageRoot, "spack-stage-archives-"));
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
