import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Key, PrivateKey } from "openpgp";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError } from "../../system/errors.ts";
import { keysInKeybox } from "./keybox.ts";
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
    const keys = [...(await this.#inherited()), ...(await this.#read(PUBLIC))];
    return [...new Map(keys.map((key) => [fingerprintOf(key), key])).values()];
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
    const inherited = (await this.#inherited()).map(fingerprintOf);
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
    const names = existsSync(this.directory) ? readdirSync(this.directory).sort() : [];
    const paths = names
      .filter((name) => name.endsWith(kind))
      .map((name) => join(this.directory, name));
    return (await Promise.all(paths.map((path) => parseKeys(readFileSync(path), path)))).flat();
  }

  /** Keys of a kind that cannot be read are left out, and so not trusted. */
  async #inherited(): Promise<Key[]> {
    const read = (name: string): Buffer => {
      try {
        return readFileSync(join(this.gnupgHome, name));
      } catch {
        // GnuPG keeps its folder from other users.
        return Buffer.alloc(0);
      }
    };
    const blocks = [...keysInKeybox(read("pubring.kbx")), read("pubring.gpg")];
    const parsed = blocks.map((block) => parseKeys(block, this.gnupgHome).catch(() => []));
    return (await Promise.all(parsed)).flat();
  }
}
