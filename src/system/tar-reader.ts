/*
 * The entries of a tar stream. The tar library's parser garbles names that are not UTF-8 and knows
 * no sparse files, and its decoding of a header takes longer than writing a small file.
 */
import type { Header } from "tar";
import { decodeName } from "./file-names.ts";

const BLOCK_BYTES = 512;
const LARGEST_METADATA_BYTES = 16 << 20;
const EMPTY_BLOCK = Buffer.alloc(BLOCK_BYTES);
const POSIX_MAGIC = "ustar\u000000";
const TYPES: Readonly<Record<string, Header["type"] | undefined>> = {
  "\0": "File",
  0: "File",
  1: "Link",
  2: "SymbolicLink",
  5: "Directory",
  7: "ContiguousFile",
  D: "GNUDumpDir",
  g: "GlobalExtendedHeader",
  K: "NextFileHasLongLinkpath",
  L: "NextFileHasLongPath",
  N: "OldGnuLongPath",
  S: "SparseFile",
  x: "ExtendedHeader",
  X: "OldExtendedHeader",
};

/** A stretch of a file that the archive holds. What lies between stretches is zeros. */
export interface Extent {
  readonly offset: number;
  readonly length: number;
}

export interface TarEntry {
  readonly type: Header["type"];
  readonly path: string;
  readonly linkpath: string;
  readonly mode: number;
  readonly modified: Date | undefined;
  readonly size: number;
  readonly extents: readonly Extent[];
  /** Passes the next `length` bytes of the extents to `use`. What is left unread is skipped. */
  read(length: number, use: (piece: Buffer) => void): Promise<void>;
}

class ByteReader {
  position = 0;
  #rest: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  async atEnd(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const next = await this.chunks.next();
      if (next.done) return true;
      this.#rest = next.value;
    }
    return false;
  }

  async read(length: number, use?: (piece: Buffer) => void): Promise<void> {
    for (let left = length; left > 0;) {
      if (this.#rest.length === 0 && (await this.atEnd())) throw new Error("it is truncated");
      const piece = this.#rest.subarray(0, left);
      this.#rest = this.#rest.subarray(piece.length);
      this.position += piece.length;
      left -= piece.length;
      use?.(piece);
    }
  }

  async take(length: number): Promise<Buffer> {
    if (length > LARGEST_METADATA_BYTES) throw new Error("one of its headers is too large");
    const pieces: Buffer[] = [];
    await this.read(length, (piece) => pieces.push(piece));
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  /** To the end, where a decompressor checks its sum. */
  async drain(): Promise<void> {
    while (!(await this.chunks.next()).done) continue;
  }
}

const padded = (size: number): number => Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;

function nameIn(field: Buffer): string {
  const end = field.indexOf(0);
  return decodeName(end < 0 ? field : field.subarray(0, end));
}

function pathIn(block: Buffer): string {
  const isPosix = block.toString("latin1", 257, 265) === POSIX_MAGIC;
  const folder = isPosix ? nameIn(block.subarray(345, 500)) : "";
  return (folder && `${folder}/`) + nameIn(block.subarray(0, 100));
}

type PaxRecord = readonly [key: string, value: string];

/** Each is "LENGTH KEY=VALUE\n", and the length counts all of it. */
function paxRecordsIn(body: Buffer): PaxRecord[] {
  const records: PaxRecord[] = [];
  for (let at = 0; at < body.length && body[at] !== 0;) {
    const [space, equals] = [body.indexOf(" ", at), body.indexOf("=", at)];
    const end = at + Number(body.toString("latin1", at, space));
    if (!(space > at && equals > space && end > equals)) throw new Error("a header is damaged");
    const value = decodeName(body.subarray(equals + 1, end - 1));
    records.push([body.toString("latin1", space + 1, equals), value]);
    at = end;
  }
  return records;
}

/** Octal digits, or base 256 after a first byte of 0x80, or of 0xff if it is negative. */
function numberAt(block: Buffer, at: number, length = 12): number {
  if (block[at] < 0x80) return parseInt(block.toString("latin1", at, at + length), 8);
  return length === 12 ? Number(block.readBigInt64BE(at + 4)) : NaN;
}

/** What a header's checksum must be. That field itself counts as spaces. */
function sumOf(block: Buffer): number {
  let sum = 0;
  for (let at = 0; at < BLOCK_BYTES; at++) sum += at >= 148 && at < 156 ? 0x20 : block[at];
  return sum;
}

/** The oldest tar format has no magic word, but every header holds the sum of its own bytes. */
export const isTarHeader = (block: Buffer): boolean =>
  block.length >= BLOCK_BYTES && sumOf(block) === numberAt(block, 148, 8);

/** GNU's own format has four pairs of numbers in the header, and 21 in each block that follows. */
async function readGnuMap(header: Buffer, input: ByteReader): Promise<number[]> {
  const numbers: number[] = [];
  let [block, start, end] = [header, 386, 482];
  for (;;) {
    for (let at = start; at < end && block[at] !== 0; at += 12) numbers.push(numberAt(block, at));
    if (block[end] === 0) return numbers;
    [block, start, end] = [await input.take(BLOCK_BYTES), 0, 504];
  }
}

/** Version 1.0 starts the data with a line for the count of pairs, and one for each number. */
async function readLeadingMap(input: ByteReader): Promise<number[]> {
  const lines: string[] = [];
  let rest = "";
  while (lines.length === 0 || lines.length <= 2 * Number(lines[0])) {
    if (rest.length > BLOCK_BYTES) throw new Error("the map of a sparse file is damaged");
    const found = (rest + (await input.take(BLOCK_BYTES)).toString("latin1")).split("\n");
    rest = found.pop() ?? "";
    lines.push(...found);
  }
  return lines.slice(1, 2 * Number(lines[0]) + 1).map(Number);
}

/** Offsets and lengths in turn, or nothing for a file that is stored whole. */
async function readPaxMap(
  records: readonly PaxRecord[],
  input: ByteReader,
): Promise<number[] | undefined> {
  const sparse = records.filter(([key]) => key.startsWith("GNU.sparse."));
  if (sparse.length === 0) return undefined;
  if (new Map(sparse).get("GNU.sparse.major") === "1") return readLeadingMap(input);
  return sparse
    .filter(([key]) => /\.(map|offset|numbytes)$/.test(key))
    .flatMap(([, value]) => value.split(",").map(Number));
}

function extentsOf(map: readonly number[], size: number, storedBytes: number): Extent[] {
  const extents: Extent[] = [];
  let [end, total] = [0, 0];
  for (let at = 0; at < map.length; at += 2) {
    const [offset, length] = [map[at], map[at + 1]];
    total += offset >= end && length >= 0 ? length : NaN;
    end = offset + length;
    extents.push({ offset, length });
  }
  if (total === storedBytes && end <= size && [size, ...map].every(Number.isSafeInteger))
    return extents;
  throw new Error("the size or the map of one of its files is damaged");
}

/** What extended headers say of the entry after them. */
function recordsOf(type: Header["type"], body: Buffer): PaxRecord[] {
  if (type === "NextFileHasLongLinkpath") return [["linkpath", nameIn(body)]];
  if (type === "NextFileHasLongPath" || type === "OldGnuLongPath") return [["path", nameIn(body)]];
  // The global header of `git archive` holds only a comment.
  return type === "GlobalExtendedHeader" ? [] : paxRecordsIn(body);
}

export async function* readTar(chunks: AsyncIterable<Buffer>): AsyncGenerator<TarEntry> {
  const source = chunks[Symbol.asyncIterator]();
  const input = new ByteReader(source);
  let records: PaxRecord[] = [];
  let afterEmptyBlock = false;
  try {
    while (!(await input.atEnd())) {
      const block = await input.take(BLOCK_BYTES);
      const isEmpty = block.equals(EMPTY_BLOCK);
      if (isEmpty && afterEmptyBlock) return await input.drain();
      afterEmptyBlock = isEmpty;
      if (isEmpty) continue;
      if (!isTarHeader(block)) throw new Error("a header has a wrong checksum");
      const stated = TYPES[String.fromCharCode(block[156])] ?? "Unsupported";
      const statedSize = numberAt(block, 124) || 0;
      if (statedSize < 0) throw new Error("a header is damaged");
      if (/ExtendedHeader$|Long/.test(stated)) {
        const body = (await input.take(padded(statedSize))).subarray(0, statedSize);
        records = records.concat(recordsOf(stated, body));
        continue;
      }
      const pax = new Map(records);
      const path = pax.get("GNU.sparse.name") ?? pax.get("path") ?? pathIn(block);
      // A long name that is cut after a slash makes a file's own header look like a folder's.
      const type = stated === "File" && path.endsWith("/") ? "Directory" : stated;
      const gnuMap = type === "SparseFile" ? await readGnuMap(block, input) : undefined;
      const stored = type === "Directory" ? 0 : Number(pax.get("size") ?? statedSize);
      const start = input.position;
      const map = gnuMap ?? (await readPaxMap(records, input)) ?? [0, stored];
      const size = gnuMap
        ? numberAt(block, 483)
        : Number(pax.get("GNU.sparse.realsize") ?? pax.get("GNU.sparse.size") ?? stored);
      const [mode, seconds] = [
        numberAt(block, 100, 8),
        Number(pax.get("mtime") ?? numberAt(block, 136)),
      ];
      yield {
        type,
        path,
        linkpath: pax.get("linkpath") ?? nameIn(block.subarray(157, 257)),
        mode: Number.isNaN(mode) ? 0o644 : mode,
        modified: Number.isNaN(seconds) ? undefined : new Date(seconds * 1000),
        size,
        extents: extentsOf(map, size, start + stored - input.position),
        read: (length, use) => input.read(length, use),
      };
      await input.read(start + padded(stored) - input.position);
      records = [];
    }
  } finally {
    await source.return?.();
  }
}
