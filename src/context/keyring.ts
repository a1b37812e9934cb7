import { join } from "node:path";
import type { Sign, Verify } from "../buildcache/binary-cache.ts";
import type { Keyring } from "../buildcache/trust/keyring.ts";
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

const trustedKeysOf = oncePerContext(async (context) => (await keyringOf(context)).trusted());

export function verifierOf(context: Context): Verify {
  return async (document) => {
    const { verifiedText } = await import("../buildcache/trust/signatures.ts");
    return verifiedText(document, await trustedKeysOf(context));
  };
}

export async function signerOf(context: Context, key: string | undefined): Promise<Sign> {
  const { signerFrom, signingKey } = await import("../buildcache/trust/signatures.ts");
  return signerFrom(await signingKey(await keyringOf(context), key));
}
