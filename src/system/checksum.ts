import { createHash } from "node:crypto";
import { open } from "node:fs/promises";
import { nativePath } from "./file-names.ts";

const CHUNK_BYTES = 1 << 20;

/** The hexadecimal digest of a file of any size. */
export async function digestOfFile(path: string, algorithm = "sha256"): Promise<string> {
  const hash = createHash(algorithm);
  // A stream would take fresh memory for each chunk, which costs as much as hashing it.
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const file = await open(nativePath(path));
  try {
    for (let count; (count = (await file.read(buffer)).bytesRead) > 0;)
      hash.update(buffer.subarray(0, count));
  } finally {
    await file.close();
  }
  return hash.digest("hex");
}
