import {
  createCleartextMessage,
  readCleartextMessage,
  sign,
  verify,
  type Key,
  type PrivateKey,
} from "openpgp";
import { messageOf, TspackError } from "../../system/errors.ts";
import type { Sign } from "../binary-cache.ts";
import { selectKeys, type Keyring } from "./keyring.ts";
import { describeKey } from "./keys.ts";

/** The machine that signed may have had a clock that ran ahead. */
const CLOCK_SLACK_MILLISECONDS = 86_400_000;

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

export async function signerFrom(key: PrivateKey): Promise<Sign> {
  const signText: Sign = async (text) =>
    sign({ message: await createCleartextMessage({ text }), signingKeys: key });
  try {
    // An expired or locked key is better found now than after packing.
    await signText("trial");
  } catch (cause) {
    const problem = key.isDecrypted() ? messageOf(cause) : "It is protected by a passphrase";
    throw new TspackError("BAD_KEY", `Cannot sign with ${describeKey(key)}. ${problem}.`, {
      hint: "Use a key that has not expired and has no passphrase.",
      cause,
    });
  }
  return signText;
}

function badSignature(problem: string, cause?: unknown): TspackError {
  const message = `Its signature does not verify, so it may have been tampered with (${problem}).`;
  return new TspackError("BAD_SIGNATURE", message, { cause });
}

/** The text that one of `trusted` has signed. Nothing outside the signed part is returned. */
export async function verifiedText(document: string, trusted: readonly Key[]): Promise<string> {
  const message = await readCleartextMessage({ cleartextMessage: document }).catch(
    (cause: unknown) => {
      throw badSignature(messageOf(cause), cause);
    },
  );
  const signers = message.getSigningKeyIDs();
  if (signers.length === 0) throw badSignature("it cannot be read");
  const verificationKeys = trusted.filter((key) =>
    signers.some((id) => key.getKeys(id).length > 0),
  );
  if (verificationKeys.length === 0) {
    const id = signers[0].toHex().toUpperCase();
    throw new TspackError(
      "UNTRUSTED_KEY",
      `Its signature is by the key ${id}, which is not trusted.`,
      {
        hint: "If you trust the cache's owner, run `tspack buildcache keys --install --trust`.",
      },
    );
  }
  try {
    const date = new Date(Date.now() + CLOCK_SLACK_MILLISECONDS);
    return (await verify({ message, verificationKeys, date, expectSigned: true })).data;
  } catch (cause) {
    throw badSignature(messageOf(cause), cause);
  }
}
