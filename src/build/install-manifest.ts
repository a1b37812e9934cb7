import { createHash } from "node:crypto";
import { type Stats } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { base32 } from "../spec/node-hash.ts";
import { manifestPath } from "../store/prefix-files.ts";
import { lstatSync, readFileSync, readlinkSync, readdirSync } from "../system/any-name-fs.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { digestOfFile } from "../system/checksum.ts";
import { defineFileJob, runInBatches } from "../system/file-threads.ts";

/** A stream costs more than reading a small file at once. */
const SMALL_FILE_BYTES = 4 << 20;
const FILES_PER_TURN = 200;

/** A folder and all below it, one at a time: a prefix may hold millions. Links are not followed. */
export function* walkTree(root: string): Generator<[path: string, status: Stats]> {
  const folders = [root];
  yield [root, lstatSync(root)];
  for (const folder of folders) {
    for (const name of readdirSync(folder)) {
      const path = join(folder, name);
      const status = lstatSync(path, { throwIfNoEntry: false });
      if (status) yield [path, status];
      if (status?.isDirectory()) folders.push(path);
    }
  }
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

/** Members of the manifest's JSON object, each after a comma. */
const describeFiles = defineFileJob("manifest", async (files: string[]): Promise<Uint8Array> => {
  let text = "";
  for (const [index, file] of files.entries()) {
    // Other builds stall if their output goes unread for long.
    if (index % FILES_PER_TURN === FILES_PER_TURN - 1) await setImmediate();
    text += `,${JSON.stringify(file)}:${JSON.stringify(await manifestEntry(file, lstatSync(file)))}`;
  }
  return Buffer.from(text);
});

/** Records every file of a finished prefix, so that later changes can be found. */
export async function writeInstallManifest(prefix: string): Promise<void> {
  const path = manifestPath(prefix);
  const times = join(prefix, ".spack", "install_times.json");
  function* files(): Generator<[string, number]> {
    // Spack's check takes an entry for either of these for a deleted file.
    for (const [file, { size }] of walkTree(prefix))
      if (file !== path && file !== times) yield [file, size];
  }
  const [first, ...others] = await runInBatches(files(), describeFiles);
  const pieces = [Buffer.from("{"), first.subarray(",".length), ...others, Buffer.from("}")];
  // At once, as a manifest marks the prefix as complete.
  writeFileAtomic(path, () => pieces, { durable: false });
}
