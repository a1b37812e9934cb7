import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";

/** "latin1" stands for any 8-bit code page: it keeps the bytes, but may show the wrong letters. */
export type TextEncoding = "utf8" | "utf16le" | "utf16be" | "utf32le" | "utf32be" | "latin1";

export interface DecodedText {
  /** Without the byte-order mark; line ends are as they were. */
  readonly text: string;
  readonly encoding: TextEncoding;
  readonly hasByteOrderMark: boolean;
}

const BYTE_ORDER_MARK = "\uFEFF";

/** Without a mark, the zero bytes around a first ASCII character tell the encoding. */
function detectEncoding(bytes: Buffer): TextEncoding {
  const [a, b, c, d] = bytes;
  if (bytes.length % 4 === 0 && a === 0 && b === 0) return "utf32be";
  if (bytes.length % 4 === 0 && c === 0 && d === 0) return "utf32le";
  if (bytes.length % 2 === 0) {
    if (a === 0 || (a === 0xfe && b === 0xff)) return "utf16be";
    if (b === 0 || (a === 0xff && b === 0xfe)) return "utf16le";
  }
  return isUtf8(bytes) ? "utf8" : "latin1";
}

function decode(bytes: Buffer, encoding: TextEncoding): string {
  if (encoding === "utf16be") return Buffer.from(bytes).swap16().toString("utf16le");
  if (encoding === "utf32be") return decode(Buffer.from(bytes).swap32(), "utf32le");
  if (encoding !== "utf32le") return bytes.toString(encoding);
  const points = Array.from({ length: bytes.length / 4 }, (_, at) => bytes.readUInt32LE(at * 4));
  return points.map((point) => String.fromCodePoint(point > 0x10ffff ? 0xfffd : point)).join("");
}

function encode(text: string, encoding: TextEncoding): Buffer {
  if (encoding === "utf16be") return Buffer.from(text, "utf16le").swap16();
  if (encoding === "utf32be") return encode(text, "utf32le").swap32();
  if (encoding !== "utf32le") return Buffer.from(text, encoding);
  return Buffer.from(Uint32Array.from([...text], (letter) => letter.codePointAt(0) ?? 0).buffer);
}

export function decodeText(bytes: Buffer): DecodedText {
  const encoding = detectEncoding(bytes);
  const text = decode(bytes, encoding);
  const hasByteOrderMark = text.startsWith(BYTE_ORDER_MARK);
  return { text: hasByteOrderMark ? text.slice(1) : text, encoding, hasByteOrderMark };
}

/** The inverse of `decodeText`, so that an edited file keeps its encoding. */
export function encodeText({ text, encoding, hasByteOrderMark }: DecodedText): Buffer {
  return encode(hasByteOrderMark ? BYTE_ORDER_MARK + text : text, encoding);
}

/** Reads a file that a person saved, in whatever encoding, with "\n" for every line end. */
export function readText(path: string): string {
  return decodeText(readFileSync(path)).text.replace(/\r\n?/g, "\n");
}
