import { createHash } from "node:crypto";
import { type Stats } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { base32 } from "../spec/node-hash.ts";
import { manifestPath } from "../store/prefix-files.ts";
import {
  lstatSync,
  readFileSync,
  writeFileSync,
  readlinkSync,
  readdirSync,
} from "../system/any-name-fs.ts";
import { digestOfFile } from "../system/checksum.ts";

/** A stream costs more than reading a small file at once. */
const SMALL_FILE_BYTES = 4 << 20;
const FILES_PER_TURN = 200;

/** A folder and all below it, by path. Links are not followed. */
export function listTree(root: string): Map<string, Stats> {
  const entries = new Map([[root, lstatSync(root)]]);
  for (const [path, status] of entries) {
    if (!status.isDirectory()) continue;
    for (const name of readdirSync(path)) {
      const found = lstatSync(join(path, name), { throwIfNoEntry: false });
      if (found) entries.set(join(path, name), found);
    }
  }
  return entries;
}

/** One value of Spack's install_manifest.json. */
export async function manifestEntry(path: string, status: Stats): Promise<Record<string, unknown>> {
  const entry = { mode: status.mode, owner: status.uid, group: status.gid };
  if (status.isSymbolicLink()) return { ...entry, dest: readlinkSync(path) };
  if (!status.isFile() || (status.mode & 0o400) === 0) return entry;
  const digest =
    status.size < SMALL_FILE_BYTES
      ? createHash("sha1").update(readFileSync(path)).digest()
      : Buffer.from(await digestOfFile(path, "sha1"), "hex");
  // Spack compares this for equality with Python's float, which is computed in just this way.
  const { mtimeNs } = lstatSync(path, { bigint: true });
  const time = Number(mtimeNs / 1_000_000_000n) + Number(mtimeNs % 1_000_000_000n) * 1e-9;
  return { ...entry, hash: base32(digest).toUpperCase(), time, size: status.size };
}

/** Records every file of a finished prefix, so that later changes can be found. */
export async function writeInstallManifest(prefix: string): Promise<void> {
  const path = manifestPath(prefix);
  const times = join(prefix, ".spack", "install_times.json");
  const manifest: Record<string, unknown> = {};
  let count = 0;
  for (const [file, status] of listTree(prefix)) {
    // Other builds stall if their output goes unread for long.
    if (++count % FILES_PER_TURN === 0) await setImmediate();
    // Spack's check takes an entry for either of these for a deleted file.
    if (file !== path && file !== times) manifest[file] = await manifestEntry(file, status);
  }
  writeFileSync(path, JSON.stringify(manifest));
}
