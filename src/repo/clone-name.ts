import { base32 } from "../spec/node-hash.ts";

/** What Spack calls its clone of a repository, so that one clone serves both tools. */
export function cloneNameOf(url: string): string {
  const digest = process.getBuiltinModule("node:crypto").createHash("sha1").update(url).digest();
  return base32(digest).slice(-7);
}
