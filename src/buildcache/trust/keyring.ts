import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Key, PrivateKey } from "openpgp";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { hasErrorCode, TspackError } from "../../system/errors.ts";
import { readGnupgKeys, unreadableKeyring } from "./gnupg-keyring.ts";
import { describeKey, fingerprintOf, matchesKey, parseKeys } from "./keys.ts";

const PUBLIC = ".public.asc";
const SECRET = ".secret.asc";

/** The keys that each of `wanted` names. Throws if one names none. */
export function selectKeys<Kind extends Key>(
  keys: readonly Kind[],
  wanted: readonly string[],
  adjective: string,
): Kind[] {
  const unknown = wanted.find((word) => !keys.some((key) => matchesKey(key, word)));
  if (unknown === undefined)
    return keys.filter((key) => wanted.some((word) => matchesKey(key, word)));
  throw new TspackError("UNKNOWN_KEY", `No ${adjective} key matches "${unknown}".`, {
    hint: "`tspack gpg list --signing` shows the keys.",
  });
}

/** A folder with one file for each key. Every public key in it is trusted. */
export class Keyring {
  constructor(
    readonly directory: string,
    /** Spack's keyring, whose public keys are trusted too. It is never written. */
    readonly gnupgHome: string,
  ) {}

  async trusted(): Promise<Key[]> {
    const keys = [...(await readGnupgKeys(this.gnupgHome)), ...(await this.own())];
    return [...new Map(keys.map((key) => [fingerprintOf(key), key])).values()];
  }

  /** Without those of Spack's keyring. */
  own(): Promise<Key[]> {
    return this.#read(PUBLIC);
  }

  async signing(): Promise<PrivateKey[]> {
    return (await this.#read(SECRET)).filter((key) => key.isPrivate());
  }

  /** Merges with what is known of the key, so that an old copy cannot undo a revocation. */
  async add(key: Key): Promise<void> {
    const path = join(this.directory, fingerprintOf(key));
    const [known] = existsSync(path + PUBLIC)
      ? await parseKeys(readFileSync(path + PUBLIC), path)
      : [];
    const merged = known ? await known.update(key.toPublic()) : key.toPublic();
    writeFileAtomic(path + PUBLIC, merged.armor());
    if (key.isPrivate()) writeFileAtomic(path + SECRET, key.armor(), { mode: 0o600 });
  }

  async remove(keys: readonly Key[], { signing }: { readonly signing: boolean }): Promise<void> {
    const inherited = (await readGnupgKeys(this.gnupgHome)).map(fingerprintOf);
    const paths = keys.map((key) => {
      const fingerprint = fingerprintOf(key);
      const path = join(this.directory, fingerprint);
      if (inherited.includes(fingerprint)) {
        throw new TspackError(
          "KEY_IN_USE",
          `${describeKey(key)} is in Spack's keyring, which tspack only reads.`,
          {
            hint: `Remove it first with: gpg --homedir ${this.gnupgHome} --delete-keys ${fingerprint}`,
          },
        );
      }
      if (signing || !existsSync(path + SECRET)) return path;
      throw new TspackError("KEY_IN_USE", `${describeKey(key)} is a signing key.`, {
        hint: "Add --signing to delete its secret part as well.",
      });
    });
    for (const path of paths)
      for (const kind of [SECRET, PUBLIC]) rmSync(path + kind, { force: true });
  }

  async #read(kind: string): Promise<Key[]> {
    let names: string[] = [];
    try {
      names = readdirSync(this.directory).sort();
    } catch (error) {
      if (!hasErrorCode(error, "ENOENT")) throw unreadableKeyring(this.directory, error);
    }
    const paths = names
      .filter((name) => name.endsWith(kind))
      .map((name) => join(this.directory, name));
    return (await Promise.all(paths.map((path) => parseKeys(readFileSync(path), path)))).flat();
  }
}
