import {
  HEADER_FIELDS,
  MalformedElfError,
  SEGMENT,
  SEGMENT_FIELDS,
  type Edit,
  type ElfFile,
  type Segment,
} from "./elf-file.ts";

/** The largest page of the machines that Linux runs on. */
const PAGE_BYTES = 1 << 16;
const READABLE = 4;
const LARGEST_GAP_BYTES = 2 ** 29;

/** Where new bytes lie in the file, and in memory once it is loaded. */
export interface SegmentPosition {
  readonly offset: number;
  readonly address: number;
}

export interface AppendedSegment {
  readonly place: SegmentPosition;
  /** The new list of segments, which `write` stores after the caller has had its say. */
  readonly segments: readonly Segment[];
  write(segments: readonly Segment[]): Edit[];
}

const alignUp = (value: number, alignment: number): number =>
  Math.ceil(value / alignment) * alignment;

export function movedTo(
  segment: Segment,
  { offset, address }: SegmentPosition,
  size: number,
): Segment {
  return { ...segment, offset, address, physicalAddress: address, size, memorySize: size };
}

/**
 * Plans `size` more loaded bytes at the end of a file. Nothing that is there moves.
 *
 * The segment takes the entry of a note, which no loader needs and whose section stays. Without
 * one, the whole table of segments moves into the new one.
 */
export function appendSegment(elf: ElfFile, size: number): AppendedSegment {
  const { segmentsOffset, segmentSize } = elf.header;
  const loads = elf.segments.filter(({ type }) => type === SEGMENT.load);
  if (loads.length === 0) throw new MalformedElfError("it has no segment to load");
  const free = alignUp(Math.max(...loads.map((one) => one.address + one.memorySize)), PAGE_BYTES);
  const spare = elf.segments.find(({ type }) => type === SEGMENT.note);
  const tableSize = spare ? 0 : (elf.segments.length + 1) * segmentSize;

  const end = alignUp(elf.size, 16);
  // Linux before 5.18 expects a program's table as far from its first address as from its start.
  const base = loads[0].address - loads[0].offset;
  const isAligned = !spare && elf.segments.some(({ type }) => type === SEGMENT.interpreter);
  const offset = isAligned ? Math.max(end, free - base) : end;
  if (offset - end > LARGEST_GAP_BYTES)
    throw new MalformedElfError("its segments lie too far apart");
  const start = { offset, address: isAligned ? base + offset : free + (offset % PAGE_BYTES) };
  const alignment = Math.min(loads[0].alignment, PAGE_BYTES);
  const added = movedTo({ ...loads[0], flags: READABLE, alignment }, start, tableSize + size);

  const segments = elf.segments
    .filter((segment) => segment !== spare)
    .map((one) => (one.type === SEGMENT.table && !spare ? movedTo(one, start, tableSize) : one));
  // Loaders take these in the order of their addresses.
  segments.splice(segments.indexOf(loads[loads.length - 1]) + 1, 0, added);
  const table = { segmentsOffset: spare ? segmentsOffset : offset, segmentCount: segments.length };
  return {
    place: { offset: offset + tableSize, address: start.address + tableSize },
    segments,
    write: (final) => [
      ...elf.encode(HEADER_FIELDS, 0, table),
      ...final.flatMap((segment, index) =>
        elf.encode(SEGMENT_FIELDS, table.segmentsOffset + index * segmentSize, segment),
      ),
    ],
  };
}
