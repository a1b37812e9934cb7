import { Header, Pax, type HeaderData } from "tar";
import { encodeName, isUtf8Name } from "../system/file-names.ts";

const BLOCK_BYTES = 1 << 20;
const RECORD_BYTES = 512;

export type TarEntry = Pick<HeaderData, "path" | "type" | "mode" | "size" | "linkpath">;

/** GNU's header for a long name holds any bytes, where the POSIX one must be UTF-8. */
function* rawName(type: HeaderData["type"], name: string): Generator<Buffer> {
  const bytes = encodeName(`${name}\0`);
  yield* tarHeader({ path: "././@LongLink", type, mode: 0o644, size: bytes.length });
  yield* [bytes, tarPadding(bytes.length)];
}

/** An entry's header. Owner and time are left out, so that equal files give equal archives. */
export function* tarHeader(entry: TarEntry): Generator<Buffer> {
  const fields = { size: 0, ...entry, uid: 0, gid: 0, mtime: new Date(0) };
  const { path = "", linkpath, size, mtime } = fields;
  const record = Buffer.alloc(RECORD_BYTES);
  const overflows = new Header(fields).encode(record);
  if (!isUtf8Name(`${path} ${linkpath}`)) {
    if (linkpath) yield* rawName("NextFileHasLongLinkpath", linkpath);
    yield* rawName("NextFileHasLongPath", path);
  } else if (overflows) yield new Pax({ path, linkpath, size, mtime }).encode();
  yield record;
}

export const tarPadding = (size: number): Buffer => Buffer.alloc(-size & (RECORD_BYTES - 1));

export const tarEnd = (): Buffer => Buffer.alloc(2 * RECORD_BYTES);

/**
 * Copies pieces of any size into blocks of one size. A piece's memory may be reused afterwards. Only
 * the last `kept` blocks stay as they are, since fresh memory costs more than the copy.
 */
export function* inBlocks(pieces: Iterable<Buffer>, kept: number): Generator<Buffer> {
  const given: Buffer[] = [];
  let block: Buffer = Buffer.allocUnsafe(BLOCK_BYTES);
  let filled = 0;
  for (const piece of pieces) {
    for (let taken = 0; taken < piece.length;) {
      const copied = piece.copy(block, filled, taken);
      taken += copied;
      if ((filled += copied) < BLOCK_BYTES) continue;
      yield block;
      block =
        given.push(block) > kept ? (given.shift() as Buffer) : Buffer.allocUnsafe(BLOCK_BYTES);
      filled = 0;
    }
  }
  if (filled > 0) yield block.subarray(0, filled);
}
