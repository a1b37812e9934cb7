/* Reads the tables of an ELF file of either width and byte order, and never the whole file. */
import { fstatSync, readSync } from "node:fs";

export const SEGMENT = { load: 1, dynamic: 2, interpreter: 3, note: 4, table: 6 } as const;
export const TAG = { end: 0, strings: 5, stringsSize: 10, rpath: 15, runpath: 29 } as const;

/** Each field's offset and size in bytes, in a 32-bit file and then in a 64-bit one. */
type Layout<Field extends string> = Readonly<
  Record<Field, readonly [number, number, number, number]>
>;
type Fields<Of> = { readonly [Field in keyof Of]: number };

export const HEADER_FIELDS = {
  segmentsOffset: [28, 4, 32, 8],
  sectionsOffset: [32, 4, 40, 8],
  segmentSize: [42, 2, 54, 2],
  segmentCount: [44, 2, 56, 2],
  sectionSize: [46, 2, 58, 2],
  sectionCount: [48, 2, 60, 2],
  namesSection: [50, 2, 62, 2],
} as const;

export const SEGMENT_FIELDS = {
  type: [0, 4, 0, 4],
  flags: [24, 4, 4, 4],
  offset: [4, 4, 8, 8],
  address: [8, 4, 16, 8],
  physicalAddress: [12, 4, 24, 8],
  size: [16, 4, 32, 8],
  memorySize: [20, 4, 40, 8],
  alignment: [28, 4, 48, 8],
} as const;

export const SECTION_FIELDS = {
  name: [0, 4, 0, 4],
  address: [12, 4, 16, 8],
  offset: [16, 4, 24, 8],
  size: [20, 4, 32, 8],
} as const;

export const DYNAMIC_FIELDS = { tag: [0, 4, 0, 8], value: [4, 4, 8, 8] } as const;

/** An entry of a table, and where in the file it is. */
type Row<Of> = Fields<Of> & { readonly position: number };
export type Segment = Fields<typeof SEGMENT_FIELDS>;
export type Section = Row<typeof SECTION_FIELDS>;
export type DynamicEntry = Row<typeof DYNAMIC_FIELDS>;

/** Bytes to put at a place in a file. */
export interface Edit {
  readonly position: number;
  readonly bytes: Buffer;
}

export interface Span {
  readonly offset: number;
  readonly size: number;
}

export class MalformedElfError extends Error {}

export class ElfFile {
  readonly size: number;
  readonly header: Fields<typeof HEADER_FIELDS>;
  readonly segments: readonly Segment[];
  readonly #wide: boolean;
  readonly #bigEndian: boolean;

  /** It, and every method, throws MalformedElfError for a table that lies outside the file. */
  constructor(private readonly descriptor: number) {
    this.size = fstatSync(descriptor).size;
    const identity = this.read({ offset: 0, size: 6 });
    this.#wide = identity[4] === 2;
    this.#bigEndian = identity[5] === 2;
    [this.header] = this.#table(HEADER_FIELDS, 0, this.#wide ? 64 : 52, 1);
    const { segmentsOffset, segmentSize, segmentCount } = this.header;
    this.segments = this.#table(SEGMENT_FIELDS, segmentsOffset, segmentSize, segmentCount);
  }

  read({ offset, size }: Span): Buffer {
    if (offset + size > this.size) throw new MalformedElfError();
    const bytes = Buffer.allocUnsafe(size);
    if (size > 0) readSync(this.descriptor, bytes, 0, size, offset);
    return bytes;
  }

  sections(): Section[] {
    const { sectionsOffset, sectionSize, sectionCount } = this.header;
    return this.#table(SECTION_FIELDS, sectionsOffset, sectionSize, sectionCount);
  }

  /** The parts that only a debugger reads. */
  debugSections(): Span[] {
    const sections = this.sections();
    const table = sections.at(this.header.namesSection);
    const names = table ? this.read(table).toString("latin1") : "";
    return sections.filter(({ name }) => names.startsWith(".debug_", name));
  }

  dynamicEntries(): DynamicEntry[] {
    const segment = this.segments.find(({ type }) => type === SEGMENT.dynamic);
    if (!segment) return [];
    const size = this.#wide ? 16 : 8;
    const entries = this.#table(
      DYNAMIC_FIELDS,
      segment.offset,
      size,
      Math.floor(segment.size / size),
    );
    const end = entries.findIndex(({ tag }) => tag === TAG.end);
    return end < 0 ? entries : entries.slice(0, end);
  }

  /** Where the byte that is loaded at `address` lies in the file. */
  offsetOf(address: number): number {
    const segment = this.segments.find(
      (one) =>
        one.type === SEGMENT.load && address >= one.address && address < one.address + one.size,
    );
    if (!segment) throw new MalformedElfError();
    return address - segment.address + segment.offset;
  }

  /** The edits that give these fields of the entry at `position` new values. */
  encode<Field extends string>(
    layout: Layout<Field>,
    position: number,
    values: Partial<Record<Field, number>>,
  ): Edit[] {
    return (Object.keys(layout) as Field[]).flatMap((field) => {
      const value = values[field];
      if (value === undefined) return [];
      const [offset, size] = layout[field].slice(this.#wide ? 2 : 0);
      const bytes = Buffer.from(value.toString(16).padStart(2 * size, "0"), "hex");
      return { position: position + offset, bytes: this.#bigEndian ? bytes : bytes.reverse() };
    });
  }

  #number(bytes: Buffer, at: number, size: number): number {
    if (size === 8)
      return Number(this.#bigEndian ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at));
    return this.#bigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
  }

  #table<Field extends string>(
    layout: Layout<Field>,
    offset: number,
    rowSize: number,
    count: number,
  ): Row<Layout<Field>>[] {
    const bytes = this.read({ offset, size: rowSize * count });
    const fields = Object.keys(layout) as Field[];
    return Array.from({ length: count }, (_, index) => {
      const row: Record<string, number> = { position: offset + index * rowSize };
      for (const field of fields) {
        const [at, size] = layout[field].slice(this.#wide ? 2 : 0);
        if (at + size > rowSize) throw new MalformedElfError();
        row[field] = this.#number(bytes, index * rowSize + at, size);
      }
      return row as Row<Layout<Field>>;
    });
  }
}
