import { createCleartextMessage, decryptKey, sign, type PrivateKey } from "openpgp";
import { messageOf, TspackError } from "../../system/errors.ts";
import type { Sign } from "../binary-cache.ts";
import { selectKeys, type Keyring } from "./keyring.ts";
import { describeKey, KEY_POLICY } from "./keys.ts";

/** The key that `wanted` names, or else the only one. */
export async function signingKey(
  keyring: Keyring,
  wanted: string | undefined,
): Promise<PrivateKey> {
  const all = await keyring.signing();
  const keys = wanted === undefined ? all : selectKeys(all, [wanted], "signing");
  if (keys.length === 0) {
    throw new TspackError("NO_SIGNING_KEY", "There is no key to sign packages with.", {
      hint: "Make one with `tspack gpg create NAME EMAIL`, import one with `tspack gpg trust FILE`, or push with --unsigned.",
    });
  }
  if (keys.length > 1) {
    const message = ["Several keys could sign:", ...keys.map(describeKey)].join("\n  ");
    throw new TspackError("AMBIGUOUS_KEY", message, { hint: "Choose one with --key." });
  }
  return keys[0];
}

/** Gives the passphrase of the key that is described, or nothing if there is no way to get it. */
export type AskPassphrase = (key: string) => Promise<string | undefined>;

async function unlock(privateKey: PrivateKey, ask?: AskPassphrase): Promise<PrivateKey> {
  const isLocked = privateKey
    .getKeys()
    .some(({ keyPacket }) => "isEncrypted" in keyPacket && keyPacket.isEncrypted);
  if (!isLocked) return privateKey;
  const name = describeKey(privateKey);
  const passphrase = await ask?.(name);
  const hint = "Put its passphrase in TSPACK_KEY_PASSPHRASE.";
  if (!passphrase)
    throw new TspackError("BAD_KEY", `Cannot sign with ${name}, which has a passphrase.`, { hint });
  return decryptKey({ privateKey, passphrase, config: KEY_POLICY }).catch((cause: unknown) => {
    throw new TspackError("BAD_KEY", `Cannot unlock ${name}. ${messageOf(cause)}.`, {
      hint,
      cause,
    });
  });
}

export async function signerFrom(key: PrivateKey, ask?: AskPassphrase): Promise<Sign> {
  const signingKeys = await unlock(key, ask);
  const signText: Sign = async (text) =>
    sign({ message: await createCleartextMessage({ text }), signingKeys, config: KEY_POLICY });
  try {
    // An expired key is better found now than after packing.
    await signText("trial");
  } catch (cause) {
    throw new TspackError("BAD_KEY", `Cannot sign with ${describeKey(key)}. ${messageOf(cause)}.`, {
      hint: "Use a key that has not expired.",
      cause,
    });
  }
  return signText;
}
