import { closeSync, readSync } from "node:fs";
import { openSync } from "./any-name-fs.ts";

/** A file's first `length` bytes, or all of a shorter one. */
export function readHead(path: string, length: number): Buffer {
  const head = Buffer.allocUnsafe(length);
  const descriptor = openSync(path, "r");
  try {
    return head.subarray(0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

/** Whether a file names its interpreter, by starting with `#!`. */
export const isScript = (path: string): boolean => readHead(path, 2).toString() === "#!";
