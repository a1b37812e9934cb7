import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { TspackError, type SourceLocation } from "./errors.ts";

export const notUtf8 = (what: string, source: SourceLocation): TspackError =>
  new TspackError("NOT_UTF8", `${what} is not in UTF-8.`, {
    source,
    hint: "Save the file as UTF-8.",
  });

/** Without a byte-order mark. Bytes of another 8-bit encoding become U+FFFD. */
export function decodeText(bytes: Buffer, file: string): string {
  if (bytes.includes(0)) throw notUtf8("This is UTF-16 or a binary file: it", { file });
  return new TextDecoder().decode(bytes);
}

/** Reads a file that a person saved, with "\n" for every line end. */
export function readText(file: string): string {
  return decodeText(readFileSync(file), file).replace(/\r\n?/g, "\n");
}

/** The file's bytes with its text changed. It refuses a file whose other bytes it could not keep. */
export function withTextChanged(
  bytes: Buffer,
  file: string,
  change: (text: string) => string,
): Buffer {
  const before = decodeText(bytes, file);
  const after = change(before);
  if (after === before) return bytes;
  if (!isUtf8(bytes)) throw notUtf8("This file cannot be edited, as it", { file });
  const byteOrderMark = bytes.subarray(0, bytes.length - Buffer.byteLength(before));
  return Buffer.concat([byteOrderMark, Buffer.from(after)]);
}
