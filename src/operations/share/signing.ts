import type { Sign } from "../../buildcache/binary-cache.ts";
import { isRegistry, type Mirror } from "../../config/mirrors.ts";
import type { Context } from "../../context/context.ts";
import { keyringOf, signerOf } from "../../context/keyring.ts";
import { storageOf } from "../../context/mirrors.ts";

export interface SigningChoice {
  readonly signed?: boolean;
  readonly unsigned?: boolean;
  readonly key?: string;
}

/** How a push to a mirror is signed, if at all. The command line comes before the mirror's setting. */
export async function signerFor(
  context: Context,
  mirror: Mirror,
  { signed, unsigned, key }: SigningChoice = {},
): Promise<Sign | undefined> {
  const isAsked = signed || key !== undefined;
  if (unsigned || (mirror.signed === false && !isAsked)) return undefined;
  // Spack signs nothing in a registry, so scripts push there without a key.
  const mayLackKey = isRegistry(mirror) && !isAsked && !mirror.signed;
  if (mayLackKey && (await (await keyringOf(context)).signing()).length === 0) {
    context.reporter.warn(
      "There is no signing key, so the packages go unsigned. --unsigned says so.",
    );
    return undefined;
  }
  return signerOf(context, key);
}

/** Lets `buildcache keys` find the key that packages were signed with. A registry has no place for it. */
export async function offerSigningKey(
  context: Context,
  mirror: Mirror,
  key?: string,
): Promise<void> {
  if (isRegistry(mirror)) return;
  const { publishKeys } = await import("../../buildcache/cache-keys.ts");
  const { signingKey } = await import("../../buildcache/trust/signatures.ts");
  const keys = [await signingKey(await keyringOf(context), key)];
  await publishKeys(await storageOf(context, mirror), keys, context.reporter.warn);
}
