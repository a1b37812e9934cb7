import { readCleartextMessage, verify, type CleartextMessage, type Key, type KeyID } from "openpgp";
import { messageOf, TspackError } from "../../system/errors.ts";
import { describeKey, KEY_POLICY } from "./keys.ts";

/** The machine that signed may have had a clock that ran ahead. */
const CLOCK_SLACK_MILLISECONDS = 86_400_000;
const LEAST_DSA_BITS = 2048;
/** How the library says that the text is not what was signed. */
const MISMATCH = /^(Signed digest did not match|Signature verification failed)/;

const refusal = (message: string, cause?: unknown): TspackError =>
  new TspackError("BAD_SIGNATURE", message, { cause });

/**
 * When `key` was fit to make a signature. Renewing a key replaces its self-signature, so one that
 * seems not to have been valid at the time counts if it was at a later renewal.
 */
async function dateOfValidity(key: Key, id: KeyID, signedAt: Date): Promise<Date> {
  const renewals = [
    ...key.users.flatMap(({ selfCertifications }) => selfCertifications),
    ...key.subkeys.flatMap(({ bindingSignatures }) => bindingSignatures),
  ].flatMap(({ created }) => (created && created > signedAt ? created : []));
  let problem: unknown;
  for (const date of [signedAt, ...renewals]) {
    try {
      const part = await key.getSigningKey(id, date, undefined, KEY_POLICY);
      const { algorithm, bits = 0 } = part.getAlgorithmInfo();
      if (algorithm !== "dsa" || bits >= LEAST_DSA_BITS) return date;
      problem = `DSA keys shorter than ${LEAST_DSA_BITS} bits are too weak`;
    } catch (error) {
      problem = error;
    }
  }
  const reason = messageOf(problem).split(": ").at(-1)!.replace(/\.$/, "");
  throw refusal(
    `Its signature is by ${describeKey(key)}, which cannot be used (${reason}).`,
    problem,
  );
}

/** Key and text are judged apart, so that only a changed text is called tampered with. */
async function checkSignature(message: CleartextMessage, id: KeyID, key: Key): Promise<void> {
  const config = { ...KEY_POLICY, allowInsecureVerificationWithReformattedKeys: true };
  const resultWith = async (verificationKeys: Key[], date?: Date) => {
    const { signatures } = await verify({ message, verificationKeys, date, config });
    const result = signatures.find(({ keyID }) => keyID.equals(id));
    if (!result) throw refusal("Its signature is not one of a text.");
    return result;
  };
  const [packet] = (await (await resultWith([])).signature).packets;
  const signedAt = packet.created ?? new Date();
  if (Number(signedAt) > Date.now() + CLOCK_SLACK_MILLISECONDS)
    throw refusal(`Its signature is dated ${signedAt.toISOString()}, which is in the future.`);
  if (Number(packet.getExpirationTime()) < Date.now()) throw refusal("Its signature has expired.");
  const { verified } = await resultWith([key], await dateOfValidity(key, id, signedAt));
  await verified.catch((cause: unknown) => {
    const problem = messageOf(cause);
    throw MISMATCH.test(problem)
      ? refusal("Its signature does not verify: it was tampered with, or damaged.", cause)
      : refusal(`Its signature cannot be accepted (${problem}).`, cause);
  });
}

/** The text that one of `trusted` has signed. Nothing outside the signed part is returned. */
export async function verifiedText(document: string, trusted: readonly Key[]): Promise<string> {
  const message = await readCleartextMessage({
    cleartextMessage: document,
    config: KEY_POLICY,
  }).catch((cause: unknown) => {
    throw refusal(`Its signature cannot be read (${messageOf(cause)}).`, cause);
  });
  const signers = message.getSigningKeyIDs();
  if (signers.length === 0) throw refusal("Its signature cannot be read.");
  const checks = signers.flatMap((id) =>
    trusted
      .filter((key) => key.getKeys(id).length > 0)
      .map((key) => checkSignature(message, id, key)),
  );
  if (checks.length === 0) {
    const id = signers[0].toHex().toUpperCase();
    throw new TspackError(
      "UNTRUSTED_KEY",
      `Its signature is by the key ${id}, which is not trusted.`,
      {
        hint: "If you trust the cache's owner, run `tspack buildcache keys --install --trust`.",
      },
    );
  }
  await Promise.any(checks).catch(({ errors }: AggregateError) => {
    throw errors[0];
  });
  return message.getText();
}
