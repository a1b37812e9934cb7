import { writeSync } from "node:fs";
import { hasErrorCode } from "./errors.ts";

const POLL_MILLISECONDS = 2;

/** Writes all of `contents`, also to an inherited pipe that another process has made non-blocking. */
export function writeToDescriptor(descriptor: number, contents: string | Uint8Array): void {
  const bytes = typeof contents === "string" ? Buffer.from(contents) : contents;
  for (let offset = 0; offset < bytes.length;) {
    try {
      offset += writeSync(descriptor, bytes, offset);
    } catch (error) {
      if (!hasErrorCode(error, "EAGAIN")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MILLISECONDS);
    }
  }
}
