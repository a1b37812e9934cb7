import { statfsSync } from "node:fs";

const MOST_BYTES = 4 * 2 ** 30;
const MOST_OF_FREE_SPACE = 1 / 4;

/** How many bytes may be downloaded into `folder` ahead of their use. */
export function roomAhead(folder: string, mostBytes = MOST_BYTES): number {
  const { bavail, bsize } = statfsSync(folder);
  return Math.min(mostBytes, bavail * bsize * MOST_OF_FREE_SPACE);
}
