import { statSync, type Stats } from "node:fs";

/** A number that changes whenever a file, or a folder's list of names, does. */
export type FileStamp = number;

export const ABSENT: FileStamp = 0;
/** Equal to no stamp, so that whatever depends on the file is read again. */
export const UNKNOWN: FileStamp = NaN;

const QUIETLY = { throwIfNoEntry: false } as const;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, QUIETLY);
  } catch {
    return undefined;
  }
}

/**
 * The change time counts because npm, tar and `cp -p` set the modification time as they please.
 * Another thread runs this function's text, so it may refer to nothing outside itself.
 */
export function stampFrom(stats: Stats | undefined): FileStamp {
  return stats ? stats.ctimeMs + stats.mtimeMs + stats.size : 0;
}

export function stampOf(path: string): FileStamp {
  return stampFrom(statOf(path));
}

/**
 * The stamp of a file that was read at some moment after `readFrom`. A file that changed since
 * then, or within one tick of the file system's clock before, may no longer be what was read.
 */
export function stampAfterReading(path: string, readFrom: number): FileStamp {
  const stats = statOf(path);
  if (!stats) return ABSENT;
  const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 10;
  const recent = stats.ctimeMs > readFrom - tick && stats.ctimeMs <= Date.now() + tick;
  return recent ? UNKNOWN : stampFrom(stats);
}
