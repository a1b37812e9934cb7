import { createHash } from "node:crypto";
import { crc32, gzipSync } from "node:zlib";
import { Header, type HeaderData } from "tar";

export const sha256 = (contents: string | Uint8Array) =>
  createHash("sha256").update(contents).digest("hex");

export type TarEntry = HeaderData & { text?: string };

/** A tar file with exactly these entries, however wrong they are. */
export function tarOf(entries: readonly TarEntry[]): Buffer {
  const blocks = entries.flatMap(({ text = "", ...fields }) => {
    const body = Buffer.from(text);
    const header = Buffer.alloc(512);
    const defaults = { type: "File", mode: 0o644, mtime: new Date(1e12) } as const;
    new Header({ ...defaults, size: body.length, ...fields }).encode(header);
    return [header, body, Buffer.alloc(-body.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** A .tar.gz of files keyed by path. Those starting with `#!` are executable. */
export function tarGzOf(files: Record<string, string>): Buffer {
  const entries = Object.entries(files).map(([path, text]) => ({
    path,
    text,
    mode: text.startsWith("#!") ? 0o755 : 0o644,
  }));
  return gzipSync(tarOf(entries));
}

function littleEndian(...fields: [bytes: number, value: number][]): Buffer {
  return Buffer.concat(
    fields.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

/** An uncompressed zip file with exactly these entries. */
export function zipOf(entries: readonly { path: string; text: string; mode?: number }[]): Buffer {
  const files: Buffer[] = [];
  const directory: Buffer[] = [];
  for (const { path, text, mode = 0o100644 } of entries) {
    const [name, body] = [Buffer.from(path), Buffer.from(text)];
    const common = Buffer.concat([
      littleEndian([2, 20], [2, 0], [2, 0], [2, 0], [2, 0x5021], [4, crc32(body)]),
      littleEndian([4, body.length], [4, body.length], [2, name.length], [2, 0]),
    ]);
    const offset = Buffer.concat(files).length;
    files.push(littleEndian([4, 0x04034b50]), common, name, body);
    const tail = littleEndian([6, 0], [4, mode * 0x10000], [4, offset]);
    directory.push(littleEndian([4, 0x02014b50], [2, 0x031e]), common, tail, name);
  }
  const [data, listing] = [Buffer.concat(files), Buffer.concat(directory)];
  const counts = littleEndian([4, 0x06054b50], [4, 0], [2, entries.length], [2, entries.length]);
  const places = littleEndian([4, listing.length], [4, data.length], [2, 0]);
  return Buffer.concat([data, listing, counts, places]);
}
