import { join } from "node:path";
import type { Sign, Verify } from "../buildcache/binary-cache.ts";
import type { Keyring } from "../buildcache/trust/keyring.ts";
import { hasErrorCode } from "../system/errors.ts";
import { configOf } from "./config.ts";
import { oncePerContext, type Context } from "./context.ts";

/** OpenPGP is a large library, so it loads only when a key is needed. */
export const keyringOf = oncePerContext(async (context): Promise<Keyring> => {
  const { Keyring } = await import("../buildcache/trust/keyring.ts");
  const config = configOf(context);
  const chosen =
    context.variables.SPACK_GNUPGHOME && config.expandPath(context.variables.SPACK_GNUPGHOME);
  if (chosen) return new Keyring(join(chosen, "tspack"), chosen);
  // Not beside Spack's: stores get copied into images, and secret keys must stay behind.
  return new Keyring(
    config.expandPath("$spack/var/spack/keyring"),
    config.expandPath("$spack/opt/spack/gpg"),
  );
});

const ownKeysOf = oncePerContext(async (context) => (await keyringOf(context)).own());
const trustedKeysOf = oncePerContext(async (context) => (await keyringOf(context)).trusted());

export function verifierOf(context: Context): Verify {
  return async (document) => {
    const { verifiedText } = await import("../buildcache/trust/verify.ts");
    // GnuPG closes its folder to other users, who need it only if tspack's keyring lacks the key.
    return verifiedText(document, await ownKeysOf(context)).catch(async (error: unknown) => {
      if (!hasErrorCode(error, "UNTRUSTED_KEY")) throw error;
      return verifiedText(document, await trustedKeysOf(context));
    });
  };
}

/** By the word that chose the key, so that its passphrase is asked for once. */
const signersOf = oncePerContext(() => new Map<string | undefined, Promise<Sign>>());

async function openSigner(context: Context, key: string | undefined): Promise<Sign> {
  const { signerFrom, signingKey } = await import("../buildcache/trust/signatures.ts");
  const { variables, reporter } = context;
  return signerFrom(
    await signingKey(await keyringOf(context), key),
    async (name) =>
      variables.TSPACK_KEY_PASSPHRASE || reporter.askSecret?.(`Passphrase of ${name}: `),
  );
}

export function signerOf(context: Context, key: string | undefined): Promise<Sign> {
  const signers = signersOf(context);
  if (!signers.has(key)) signers.set(key, openSigner(context, key));
  return signers.get(key)!;
}
