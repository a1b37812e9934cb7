/* The public keys in a folder of GnuPG's, in any of the three forms that it has used. */
import { readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { Key } from "openpgp";
import { hasErrorCode, messageOf, TspackError } from "../../system/errors.ts";
import { findPython } from "../../system/find-python.ts";
import { packageRoot } from "../../system/package-root.ts";
import { parseKeys } from "./keys.ts";

const OPENPGP_RECORD = 2;
const RECORD_HEADER_BYTES = 16;

export function unreadableKeyring(folder: string, cause: unknown): TspackError {
  const message = `Cannot read the keyring ${folder}: ${messageOf(cause).replace(/\.$/, "")}.`;
  return new TspackError("KEYRING_UNREADABLE", message, {
    hint: "Repair it or its permissions, or set SPACK_GNUPGHOME to a keyring of your own.",
    cause,
  });
}

/** The keys in pubring.kbx, each as OpenPGP packets. */
function keysInKeybox(keybox: Buffer): Buffer[] {
  const keys: Buffer[] = [];
  for (let at = 0, length: number; at < keybox.length; at += length) {
    length = at + RECORD_HEADER_BYTES <= keybox.length ? keybox.readUInt32BE(at) : 0;
    const isSound = keybox.toString("latin1", 8, 12) === "KBXf" && length >= RECORD_HEADER_BYTES;
    if (!isSound || at + length > keybox.length) throw new Error("pubring.kbx is damaged");
    if (keybox[at + 4] !== OPENPGP_RECORD) continue;
    const start = at + keybox.readUInt32BE(at + 8);
    keys.push(keybox.subarray(start, start + keybox.readUInt32BE(at + 12)));
  }
  return keys;
}

function readIfPresent(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    if (hasErrorCode(error, "ENOENT")) return Buffer.alloc(0);
    throw error;
  }
}

/**
 * From 2.3 on GnuPG may keep them in an SQLite database. `gpg --export` would write into the folder
 * and leave a daemon running, and the system's gpg may be older than the one that Spack used.
 */
async function keysInDatabase(path: string): Promise<Buffer[]> {
  if (!statSync(path, { throwIfNoEntry: false })) return [];
  const { captureProcess } = await import("../../system/process.ts");
  const python = findPython(process.env, "Keys in GnuPG's database");
  const args = ["-I", "-S", join(packageRoot, "share/spack/python/read_keyboxd.py"), path];
  const { status, stdout, stderr } = await captureProcess(python, args, { allowFailure: true });
  if (status !== 0) throw new Error(`${basename(path)}: ${stderr.trim().split("\n").at(-1)}`);
  return stdout.split("\n").map((line) => Buffer.from(line, "hex"));
}

export async function readGnupgKeys(home: string): Promise<Key[]> {
  try {
    const blocks = [
      ...keysInKeybox(readIfPresent(join(home, "pubring.kbx"))),
      readIfPresent(join(home, "pubring.gpg")),
      ...(await keysInDatabase(join(home, "public-keys.d", "pubring.db"))),
    ].filter(({ length }) => length > 0);
    const outcomes = await Promise.allSettled(blocks.map((block) => parseKeys(block, "it")));
    // One key of an unknown kind is left out, and so not trusted, but does not spoil the others.
    const keys = outcomes.flatMap((one) => (one.status === "fulfilled" ? one.value : []));
    if (keys.length === 0 && outcomes[0]?.status === "rejected") throw outcomes[0].reason;
    return keys;
  } catch (cause) {
    throw unreadableKeyring(home, cause);
  }
}
