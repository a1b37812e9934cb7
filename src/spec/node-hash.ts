import type { NodeJson } from "./node-json.ts";

const BASE32 = "abcdefghijklmnopqrstuvwxyz234567";
/** A spliced node's hash ends like that of the node that was built. */
const BUILD_SPEC_SUFFIX = 7;

/** Lower case, padded with "=" to a multiple of eight characters. */
export function base32(bytes: Uint8Array): string {
  let text = "";
  for (let bit = 0; bit < bytes.length * 8; bit += 5) {
    const pair = (bytes[bit >> 3] << 8) | (bytes[(bit >> 3) + 1] ?? 0);
    text += BASE32[(pair >> (11 - (bit & 7))) & 31];
  }
  return text.padEnd(Math.ceil(text.length / 8) * 8, "=");
}

/** JSON without spaces and in ASCII only, byte for byte as Spack writes it. */
export function compactJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\u007f-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The hash that Spack gives a node in format 5. Its own `hash` key is ignored. */
export function hashNodeJson(json: NodeJson): string {
  // Loaded here because commands that only read hashes should not pay for it.
  const { createHash } = process.getBuiltinModule("node:crypto");
  const text = compactJson({ ...json, hash: undefined });
  const hash = base32(createHash("sha1").update(text).digest());
  const built = json.build_spec?.hash;
  return built ? hash.slice(0, -BUILD_SPEC_SUFFIX) + built.slice(-BUILD_SPEC_SUFFIX) : hash;
}
