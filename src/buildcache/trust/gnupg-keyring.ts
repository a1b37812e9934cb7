/* The public keys in a folder of GnuPG's, in any of the three forms that it has used. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Key } from "openpgp";
import { hasErrorCode, messageOf, TspackError } from "../../system/errors.ts";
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

/** From 2.3 on GnuPG may keep them in an SQLite database, whose layout is its own affair. */
async function exportFromDatabase(home: string): Promise<Buffer> {
  if (!existsSync(join(home, "public-keys.d", "pubring.db"))) return Buffer.alloc(0);
  const { captureProcess } = await import("../../system/process.ts");
  const args = ["--homedir", home, "--batch", "--armor", "--export"];
  const { stdout } = await captureProcess("gpg", args);
  if (stdout === "") throw new Error("gpg exports no key from public-keys.d/pubring.db");
  return Buffer.from(stdout);
}

export async function readGnupgKeys(home: string): Promise<Key[]> {
  try {
    const blocks = [
      ...keysInKeybox(readIfPresent(join(home, "pubring.kbx"))),
      readIfPresent(join(home, "pubring.gpg")),
      await exportFromDatabase(home),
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
