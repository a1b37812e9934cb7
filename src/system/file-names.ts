/*
 * A file name is bytes, and Node turns those that are not UTF-8 into U+FFFD, after which the file
 * cannot be found. Here such a byte becomes a lone surrogate, 0xE9 as U+DCE9. Python does the same,
 * so JSON that holds such names means the same files to Spack.
 */
import { isUtf8 } from "node:buffer";

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function decodeName(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes("\ufffd")) return text;
  let name = "";
  for (let at = 0; at < bytes.length;) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(at, at + count)));
    name += length
      ? bytes.toString("utf8", at, at + length)
      : String.fromCharCode(ESCAPE_BASE + bytes[at]);
    at += length ?? 1;
  }
  return name;
}

export const isUtf8Name = (name: string): boolean => !ESCAPED_BYTE.test(name);

export function encodeName(name: string): Buffer {
  return Buffer.concat(
    name
      .split(ESCAPED_BYTE)
      .map((part, index) =>
        index % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part),
      ),
  );
}

/** A path in a form that Node's own functions take. */
export const nativePath = (path: string): string | Buffer =>
  isUtf8Name(path) ? path : encodeName(path);
