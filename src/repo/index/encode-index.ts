import {
  COLUMNS,
  FORMAT,
  PREAMBLE_BYTES,
  type EncodedEntry,
  type IndexContents,
  type StoredEntries,
} from "./index-file.ts";

/** The public recipes' entries take tens of megabytes, and fresh memory costs more than copying. */
const COPY_BYTES = 1 << 20;

function joinNeighbours(entries: readonly EncodedEntry[]): EncodedEntry[] {
  const runs: EncodedEntry[] = [];
  for (const entry of entries) {
    const last = runs.at(-1);
    if (last && "index" in last && "index" in entry && last.start + last.length === entry.start) {
      runs[runs.length - 1] = { ...last, length: last.length + entry.length };
    } else runs.push(entry);
  }
  return runs;
}

function* copyOf({ index, start, length }: StoredEntries, space: Buffer): Generator<Buffer> {
  for (let done = 0; done < length; done += space.length) {
    yield index.readEntries(start + done, space.subarray(0, length - done));
  }
}

/** The file that index-file.ts describes, in pieces. A piece is valid until the next is asked for. */
export function* encodeIndex(contents: IndexContents): Generator<Buffer> {
  const columns = COLUMNS.map((name) => Buffer.from(JSON.stringify(contents.columns[name])));
  const entries = [...contents.entries, ...columns];
  const offsets = [0];
  for (const entry of entries) offsets.push(offsets[offsets.length - 1] + entry.length);
  const tables = Buffer.from(JSON.stringify({ ...contents.tables, offsets }));
  const preamble = Buffer.alloc(PREAMBLE_BYTES);
  const parts = [
    preamble,
    tables,
    Buffer.from(Float64Array.from(contents.stamps).buffer),
    ...joinNeighbours(entries),
    Buffer.from(JSON.stringify(contents.inputs)),
  ];
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  [FORMAT, tables.length, length].forEach((number, position) =>
    preamble.writeUInt32LE(number, 4 * position),
  );
  const space = Buffer.allocUnsafe(COPY_BYTES);
  for (const part of parts) {
    if ("index" in part) yield* copyOf(part, space);
    else yield part;
  }
}
