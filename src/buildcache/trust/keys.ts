import { armor, config, enums, generateKey, readKeys, type Key, type PrivateKey } from "openpgp";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";

export interface Identity {
  readonly name: string;
  readonly email: string;
  readonly comment: string;
}

/** The library's, but for what it refuses as unusual rather than unsound, and GnuPG accepts. */
export const KEY_POLICY = {
  ...config,
  rejectPublicKeyAlgorithms: new Set([enums.publicKey.elgamal]),
  rejectCurves: new Set<enums.curve>(),
  allowMissingKeyFlags: true,
  enableParsingV5Entities: true,
};

const ARMORED = /-----BEGIN PGP (\w+) KEY BLOCK-----.*?-----END PGP \1 KEY BLOCK-----/gs;
const DAY_SECONDS = 86_400;
const DAYS: Readonly<Record<string, number>> = { "": 1, d: 1, w: 7, m: 30, y: 365 };

export const fingerprintOf = (key: Key): string => key.getFingerprint().toUpperCase();

export const describeKey = (key: Key): string =>
  `${fingerprintOf(key)} ${key.getUserIDs()[0] ?? ""}`.replace(/\p{Cc}/gu, " ").trimEnd();

export const keyToJson = (key: Key): { fingerprint: string; users: string[]; created: string } => ({
  fingerprint: fingerprintOf(key),
  users: key.getUserIDs(),
  created: key.getCreationTime().toISOString(),
});

/** As in GnuPG: the end of a fingerprint, or a part of a name or address. */
export function matchesKey(key: Key, wanted: string): boolean {
  const digits = wanted.replace(/^0x|\s/gi, "").toLowerCase();
  const isId = (part: Pick<Key, "getFingerprint">): boolean =>
    part.getFingerprint().endsWith(digits);
  if (/^[\da-f]{8,}$/.test(digits) && key.getKeys().some(isId)) return true;
  return (
    wanted !== "" &&
    key.getUserIDs().some((user) => user.toLowerCase().includes(wanted.toLowerCase()))
  );
}

/** The keys in a file, which may be binary or hold any number of armored blocks. */
export async function parseKeys(contents: Buffer, origin: string): Promise<Key[]> {
  try {
    const blocks = contents.toString().match(ARMORED);
    if (!blocks) return await readKeys({ binaryKeys: contents, config: KEY_POLICY });
    return (
      await Promise.all(blocks.map((armoredKeys) => readKeys({ armoredKeys, config: KEY_POLICY })))
    ).flat();
  } catch (cause) {
    throw new TspackError("BAD_KEY", `${origin} holds no OpenPGP key that can be read.`, {
      hint: "`tspack gpg export FILE` and `gpg --export` write such files.",
      cause,
    });
  }
}

/** One armored block, with the checksum that GnuPG expects. */
export function armoredKeys(keys: readonly Key[]): string {
  const kind = keys.some((key) => key.isPrivate()) ? enums.armor.privateKey : enums.armor.publicKey;
  const packets = Buffer.concat(keys.map((key) => key.write()));
  return armor(kind, packets, undefined, undefined, undefined, true);
}

/** Reads GnuPG's forms: 0 for never, a count of days, weeks, months or years, or a date. */
function lifetimeSeconds(expires: string): number {
  const [, count, unit] = /^(\d+)([dwmy]?)$/.exec(expires) ?? [];
  if (count) return Number(count) * DAYS[unit] * DAY_SECONDS;
  const seconds = /^\d{4}-\d\d-\d\d/.test(expires)
    ? (Date.parse(expires) - Date.now()) / 1000
    : NaN;
  if (seconds >= 1) return Math.floor(seconds);
  throw usageError(
    `A key cannot expire at "${expires}".`,
    "Give 0 (never), 90d, 2y or a date to come.",
  );
}

export async function createKey(identity: Identity, expires: string): Promise<PrivateKey> {
  const keyExpirationTime = lifetimeSeconds(expires);
  try {
    // This form of Ed25519 is the one that GnuPG reads.
    const kind = { type: "ecc", curve: "ed25519Legacy", format: "object" } as const;
    return (await generateKey({ ...kind, userIDs: [identity], subkeys: [], keyExpirationTime }))
      .privateKey;
  } catch (error) {
    throw usageError(
      `Cannot make a key for ${identity.name} <${identity.email}>. ${messageOf(error)}.`,
      "Give a name, and then an address such as builder@example.org.",
    );
  }
}
