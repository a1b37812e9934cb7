import { Header, Pax, type HeaderData } from "tar";

const BLOCK_BYTES = 1 << 20;
const RECORD_BYTES = 512;

export type TarEntry = Pick<HeaderData, "path" | "type" | "mode" | "size" | "linkpath">;

/** An entry's header. Owner and time are left out, so that equal files give equal archives. */
export function* tarHeader(entry: TarEntry): Generator<Buffer> {
  const fields = { size: 0, ...entry, uid: 0, gid: 0, mtime: new Date(0) };
  const header = new Header(fields);
  const record = Buffer.alloc(RECORD_BYTES);
  if (header.encode(record)) {
    const { path, linkpath, size, mtime } = fields;
    yield new Pax({ path, linkpath, size, mtime }).encode();
  }
  yield record;
}

export const tarPadding = (size: number): Buffer => Buffer.alloc(-size & (RECORD_BYTES - 1));

export const tarEnd = (): Buffer => Buffer.alloc(2 * RECORD_BYTES);

/** Copies pieces of any size into blocks of one size. A piece's memory may be reused afterwards. */
export function* inBlocks(pieces: Iterable<Buffer>): Generator<Buffer> {
  let block = Buffer.allocUnsafe(BLOCK_BYTES);
  let filled = 0;
  for (const piece of pieces) {
    for (let taken = 0; taken < piece.length;) {
      const copied = piece.copy(block, filled, taken);
      taken += copied;
      if ((filled += copied) < BLOCK_BYTES) continue;
      yield block;
      block = Buffer.allocUnsafe(BLOCK_BYTES);
      filled = 0;
    }
  }
  if (filled > 0) yield block.subarray(0, filled);
}
