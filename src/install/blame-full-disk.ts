import { statfsSync } from "node:fs";
import { TspackError } from "../system/errors.ts";

/** A tool that fails for want of space often removes its half-written output, which frees a little. */
const NEARLY_NOTHING_BYTES = 1 << 20;

function isFull(path: string): boolean {
  try {
    const { blocks, bavail, bsize } = statfsSync(path);
    return blocks > 0 && bavail * bsize < NEARLY_NOTHING_BYTES;
  } catch {
    return false;
  }
}

/** Adds to a build's failure what its log may have had no room to say. */
export function blameFullDisk(error: unknown, folders: readonly string[]): unknown {
  const full = error instanceof TspackError && folders.find(isFull);
  if (!full) return error;
  return new TspackError(error.code, error.message, {
    source: error.source,
    cause: error,
    hint: `The disk that holds ${full} has almost no space left. Free some, then run the command again.`,
  });
}
