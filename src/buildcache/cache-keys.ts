/* The public keys that a cache offers. Offering one makes nobody trust it. */
import type { Key } from "openpgp";
import { TspackError, type Warn } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import { publishText } from "./commit-manifest.ts";
import { blobOf, MANIFESTS, readBlob, readManifest, untilSettled } from "./manifest.ts";
import { fingerprintOf, parseKeys } from "./trust/keys.ts";

const KEYS = `${MANIFESTS}/key`;
const KEY_INDEX = `${KEYS}/keys.manifest.json`;
const SUFFIX = ".key.manifest.json";

export async function publishKeys(
  storage: Storage,
  keys: readonly Key[],
  warn: Warn,
): Promise<void> {
  for (const one of keys) {
    const key = `${KEYS}/${fingerprintOf(one)}${SUFFIX}`;
    await publishText(storage, { key, kind: "key", text: one.toPublic().armor() }, warn);
  }
  await writeKeyIndex(storage, warn);
}

export function writeKeyIndex(storage: Storage, warn: Warn): Promise<void> {
  return untilSettled(storage, KEYS, SUFFIX, (files) => {
    const keys = files.map((file) => [file.slice(KEYS.length + 1, -SUFFIX.length), {}] as const);
    const text = JSON.stringify({ keys: Object.fromEntries(keys) });
    return publishText(storage, { key: KEY_INDEX, kind: "keyIndex", text }, warn);
  });
}

function fingerprintsIn(index: Buffer | undefined): string[] {
  if (!index) return [];
  try {
    const { keys } = JSON.parse(index.toString()) as { keys: object };
    return Object.keys(keys).filter((name) => /^[\da-f]+$/i.test(name));
  } catch (cause) {
    throw new TspackError("BAD_CACHE_INDEX", "Its index of keys is damaged.", { cause });
  }
}

/** From both layouts. Only public parts are taken, so no cache can add a key to sign with. */
export async function offeredKeys(storage: Storage): Promise<Key[]> {
  const viaManifest = async (
    key: string,
    kind: "key" | "keyIndex",
  ): Promise<Buffer | undefined> => {
    const blobs = await readManifest(storage, key);
    return blobs && readBlob(storage, blobOf(blobs, kind));
  };
  const plain = async (name: string): Promise<Buffer | undefined> =>
    (await storage.read(`build_cache/_pgp/${name}`))?.contents;
  const current = fingerprintsIn(await viaManifest(KEY_INDEX, "keyIndex"));
  const older = fingerprintsIn(await plain("index.json"));
  const files = await Promise.all([
    ...current.map((name) => viaManifest(`${KEYS}/${name}${SUFFIX}`, "key")),
    ...older.map((name) => plain(`${name}.pub`)),
  ]);
  const keys = await Promise.all(
    files.map((file) => (file ? parseKeys(file, storage.location) : [])),
  );
  return keys.flat().map((key) => key.toPublic());
}
