import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { hasErrorCode } from "../../system/errors.ts";
import type { JobFolder, JournalEntry } from "./job-folder.ts";

/** Someone who re-attaches needs the end of a log, not all of it. */
const MOST_BYTES = 4 << 20;
const NEWLINE = 10;

/** Opened afresh each time, as only that makes NFS show what another host has added. */
function readFrom(path: string, offset: number): { bytes: Buffer; end: number } {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const { size } = fstatSync(descriptor);
    const start = Math.max(offset, size - MOST_BYTES);
    const bytes = Buffer.alloc(Math.max(0, size - start));
    const count = readSync(descriptor, bytes, 0, bytes.length, start);
    return { bytes: bytes.subarray(0, count), end: start + count };
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ESTALE")) return { bytes: Buffer.alloc(0), end: offset };
    throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Gives what a job has written since the last look. */
export class JobReader {
  #logOffset = 0;
  #journalOffset = 0;

  constructor(
    private readonly folder: JobFolder,
    private readonly id: string,
  ) {}

  output(): Buffer {
    const { bytes, end } = readFrom(this.folder.logPath(this.id), this.#logOffset);
    this.#logOffset = end;
    return bytes;
  }

  entries(): JournalEntry[] {
    const { bytes, end } = readFrom(this.folder.journalPath(this.id), this.#journalOffset);
    const whole = bytes.subarray(0, bytes.lastIndexOf(NEWLINE) + 1);
    this.#journalOffset = end - (bytes.length - whole.length);
    return whole
      .toString()
      .split("\n")
      .flatMap((line) => {
        try {
          return JSON.parse(line) as JournalEntry;
        } catch {
          // A node that died may have left a torn line.
          return [];
        }
      });
  }
}
