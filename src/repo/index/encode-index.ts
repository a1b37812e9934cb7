import {
  COLUMNS,
  FORMAT,
  LISTS,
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

const bytesOf = ({ buffer }: Uint32Array | Float64Array): Buffer => Buffer.from(buffer);

/** Where each piece starts and the last ends, if they follow each other from `start` on. */
function offsetsOf(pieces: readonly { readonly length: number }[], start: number): number[] {
  const offsets = [start];
  for (const { length } of pieces) offsets.push((start += length));
  return offsets;
}

/** The file that index-file.ts describes, in pieces. A piece is valid until the next is asked for. */
export function* encodeIndex(contents: IndexContents): Generator<Buffer> {
  const columns = COLUMNS.map((name) => Buffer.from(JSON.stringify(contents.columns[name])));
  const { names, watched, stamps, inputs } = contents;
  const lists = {
    names: Buffer.from([...names, ""].join("\0")),
    watched: Buffer.from(watched.join("")),
    watchedStarts: bytesOf(Uint32Array.from(offsetsOf(watched, 0))),
    stamps: bytesOf(Float64Array.from(stamps)),
    inputs: bytesOf(Uint32Array.from(offsetsOf(inputs, inputs.length + 1).concat(inputs.flat()))),
  };
  const parts = [...contents.entries, ...columns, ...LISTS.map((name) => lists[name])];
  const offsets = Uint32Array.from(offsetsOf(parts, 0));
  const tables = Buffer.from(JSON.stringify(contents.tables));
  const length = PREAMBLE_BYTES + tables.length + offsets.byteLength + offsets[parts.length];
  yield bytesOf(Uint32Array.of(FORMAT, length, tables.length, offsets.length));
  yield tables;
  yield bytesOf(offsets);
  const space = Buffer.allocUnsafe(COPY_BYTES);
  for (const part of joinNeighbours(parts)) {
    if ("index" in part) yield* copyOf(part, space);
    else yield part;
  }
}
