import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { nativePath } from "./file-names.ts";

/** The hexadecimal digest of a file of any size. */
export async function digestOfFile(path: string, algorithm = "sha256"): Promise<string> {
  const hash = createHash(algorithm);
  for await (const chunk of createReadStream(nativePath(path), { highWaterMark: 1 << 20 })) {
    hash.update(chunk as Buffer);
  }
  return hash.digest("hex");
}
