import type { Stats } from "node:fs";
import { base32 } from "../spec/node-hash.ts";

/** The SHA-1 of files that were hashed as they were written, as the install manifest has it, by `stampOf` each. */
export type KnownDigests = ReadonlyMap<string, string>;

/** Changes when the file is written or replaced. `name` starts at the prefix: Lustre's inode numbers do not fit a double. */
export const stampOf = (name: string, { ino, size, mtimeMs, ctimeMs }: Stats): string =>
  `${name} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;

export const digestText = (digest: Uint8Array): string => base32(digest).toUpperCase();
