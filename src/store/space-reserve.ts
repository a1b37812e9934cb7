/*
 * Removing a package writes a new index before it frees anything, which a full disk would refuse.
 * So the store keeps a file of that size, and gives it up when a removal finds no room.
 */
import { appendFileSync, existsSync, rmSync, statSync } from "node:fs";
import { hasErrorCode } from "../system/errors.ts";
import { writeStoreFile } from "./store-file.ts";

/** For the claim, the verifier and their folders. */
const SPARE_BYTES = 32 << 10;
const PIECE_BYTES = 1 << 20;
const GROWTH = 1.25;

export class SpaceReserve {
  constructor(private readonly path: string) {}

  /** Grows the reserve to hold an index of this size, if the disk allows. */
  cover(indexBytes: number): void {
    const needed = indexBytes + SPARE_BYTES;
    try {
      const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
      if (size >= needed) return;
      if (size === 0) writeStoreFile(this.path, "", { durable: false });
      // A file system that compresses would set nothing aside for zeros.
      const { randomBytes } = process.getBuiltinModule("node:crypto");
      for (let left = Math.ceil(needed * GROWTH) - size; left > 0; left -= PIECE_BYTES)
        appendFileSync(this.path, randomBytes(Math.min(left, PIECE_BYTES)));
    } catch {
      // What did fit is still of use.
    }
  }

  /** Runs `work`, and once more with the reserve's space if it found the disk full. */
  async drawOn(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!hasErrorCode(error, "ENOSPC", "EDQUOT") || !existsSync(this.path)) throw error;
      rmSync(this.path, { force: true });
      await work();
    }
  }
}
