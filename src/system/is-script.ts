import { closeSync, readSync } from "node:fs";
import { openSync } from "./any-name-fs.ts";

/** Whether a file names its interpreter, by starting with `#!`. */
export function isScript(path: string): boolean {
  const start = Buffer.alloc(2);
  const descriptor = openSync(path, "r");
  try {
    readSync(descriptor, start);
  } finally {
    closeSync(descriptor);
  }
  return start.toString() === "#!";
}
