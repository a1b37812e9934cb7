import { createHash } from "node:crypto";
import { type Stats } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { digestText } from "../store/known-digests.ts";
import { manifestPath } from "../store/prefix-files.ts";
import { lstatSync, readFileSync, readlinkSync, readdirSync } from "../system/any-name-fs.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { digestOfFile } from "../system/checksum.ts";
import { defineFileJob, runInBatches } from "../system/file-threads.ts";

/** A stream costs more than reading a small file at once. */
const SMALL_FILE_BYTES = 4 << 20;
const FILES_PER_TURN = 200;
const PIECE_LENGTH = 1 << 16;

/** A folder and all below it, one at a time: a prefix may hold millions. Links are not followed. */
export function* walkTree(root: string): Generator<[path: string, status: Stats]> {
  const folders = [root];
  yield [root, lstatSync(root)];
  for (const folder of folders) {
    for (const name of readdirSync(folder)) {
      const path = `${folder}/${name}`;
      const status = lstatSync(path, { throwIfNoEntry: false });
      if (status) yield [path, status];
      if (status?.isDirectory()) folders.push(path);
    }
  }
}

/** Spack compares this for equality with Python's float, which is computed in just this way. */
function secondsOf(path: string, { mtimeMs }: Stats): number {
  if (mtimeMs % 1000 === 0) return mtimeMs / 1000;
  const { mtimeNs } = lstatSync(path, { bigint: true });
  return Number(mtimeNs / 1_000_000_000n) + Number(mtimeNs % 1_000_000_000n) * 1e-9;
}

function entryWith(path: string, status: Stats, hash?: string): Record<string, unknown> {
  const { mode, uid: owner, gid: group, size } = status;
  if (status.isSymbolicLink()) return { mode, owner, group, dest: readlinkSync(path) };
  return hash
    ? { mode, owner, group, hash, time: secondsOf(path, status), size }
    : { mode, owner, group };
}

const isHashed = (status: Stats): boolean => status.isFile() && (status.mode & 0o400) !== 0;

/** One value of Spack's install_manifest.json. */
export async function manifestEntry(path: string, status: Stats): Promise<Record<string, unknown>> {
  if (!isHashed(status)) return entryWith(path, status);
  const digest =
    status.size < SMALL_FILE_BYTES
      ? createHash("sha1").update(readFileSync(path)).digest()
      : Buffer.from(await digestOfFile(path, "sha1"), "hex");
  return entryWith(path, status, digestText(digest));
}

const member = (path: string, entry: object): string =>
  `,${JSON.stringify(path)}:${JSON.stringify(entry)}`;

/** Members of the manifest's JSON object, each after a comma. */
const describeFiles = defineFileJob("manifest", async (files: string[]): Promise<Uint8Array> => {
  let text = "";
  for (const [index, file] of files.entries()) {
    // Other builds stall if their output goes unread for long.
    if (index % FILES_PER_TURN === FILES_PER_TURN - 1) await setImmediate();
    text += member(file, await manifestEntry(file, lstatSync(file)));
  }
  return Buffer.from(text);
});

/** Records every file of a finished prefix, so that later changes can be found. */
export async function writeInstallManifest(
  prefix: string,
  entries: Iterable<readonly [path: string, status: Stats, digest?: string]> = walkTree(prefix),
): Promise<void> {
  const path = manifestPath(prefix);
  const times = join(prefix, ".spack", "install_times.json");
  const known: Buffer[] = [];
  let text = "";
  function* unread(): Generator<[string, number]> {
    for (const [file, status, digest] of entries) {
      // Spack's check takes an entry for either of these for a deleted file.
      if (file === path || file === times) continue;
      if (isHashed(status) && !digest) yield [file, status.size];
      else text += member(file, entryWith(file, status, digest));
      if (text.length < PIECE_LENGTH) continue;
      known.push(Buffer.from(text));
      text = "";
    }
  }
  const read = await runInBatches(unread(), describeFiles);
  const [first, ...others] = [...known, Buffer.from(text), ...read];
  const pieces = [Buffer.from("{"), first.subarray(",".length), ...others, Buffer.from("}")];
  // At once, as a manifest marks the prefix as complete.
  writeFileAtomic(path, () => pieces, { durable: false });
}
