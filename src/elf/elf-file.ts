/* Reads the tables of an ELF file of either width and byte order, and never the whole file. */
import { closeSync, fstatSync, readSync } from "node:fs";
import { openSync } from "../system/any-name-fs.ts";
import { TspackError } from "../system/errors.ts";

export const SEGMENT = { load: 1, dynamic: 2, interpreter: 3, note: 4, table: 6 } as const;
export const TAG = {
  end: 0,
  needed: 1,
  hash: 4,
  strings: 5,
  symbols: 6,
  rela: 7,
  relaSize: 8,
  stringsSize: 10,
  soname: 14,
  rpath: 15,
  rel: 17,
  relSize: 18,
  runpath: 29,
  gnuHash: 0x6ffffef5,
  symbolVersions: 0x6ffffff0,
  flags: 0x6ffffffb,
  versionsDefined: 0x6ffffffc,
  versionsNeeded: 0x6ffffffe,
} as const;

const MAGIC = 0x7f454c46;

/** Each field's offset and size in bytes, in a 32-bit file and then in a 64-bit one. */
type Layout<Field extends string> = Readonly<
  Record<Field, readonly [number, number, number, number]>
>;
type Fields<Of> = { readonly [Field in keyof Of]: number };

export const HEADER_FIELDS = {
  type: [16, 2, 16, 2],
  machine: [18, 2, 18, 2],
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
  type: [4, 4, 4, 4],
  flags: [8, 4, 8, 8],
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

/** The message ends the sentence "The file is damaged: ...". */
export class MalformedElfError extends Error {}

export const hasElfMagic = (head: Buffer): boolean =>
  head.length >= 4 && head.readUInt32BE(0) === MAGIC;

/** The string that starts at `start` in a table of strings. */
export function stringAt(table: Buffer, start: number, encoding: BufferEncoding = "utf8"): string {
  const end = table.indexOf(0, start);
  if (end < 0) throw new MalformedElfError("a string lies outside its table");
  return table.toString(encoding, start, end);
}

export class ElfFile {
  readonly size: number;
  readonly header: Fields<typeof HEADER_FIELDS>;
  readonly segments: readonly Segment[];
  /** Whether it is a 64-bit file. */
  readonly wide: boolean;
  readonly bigEndian: boolean;
  #dynamic: DynamicEntry[] | undefined;

  /** It, and every method, throws MalformedElfError for a table that lies outside the file. */
  constructor(private readonly descriptor: number) {
    this.size = fstatSync(descriptor).size;
    const identity = this.read({ offset: 0, size: 6 });
    if (![identity[4], identity[5]].every((code) => code === 1 || code === 2))
      throw new MalformedElfError("its width or byte order is unknown");
    this.wide = identity[4] === 2;
    this.bigEndian = identity[5] === 2;
    [this.header] = this.#table(HEADER_FIELDS, 0, this.wide ? 64 : 52, 1);
    const { segmentsOffset, segmentSize, segmentCount } = this.header;
    this.segments = this.#table(SEGMENT_FIELDS, segmentsOffset, segmentSize, segmentCount);
  }

  read({ offset, size }: Span): Buffer {
    if (offset < 0 || size < 0 || offset + size > this.size)
      throw new MalformedElfError("a table lies beyond its end");
    const bytes = Buffer.allocUnsafe(size);
    if (size > 0) readSync(this.descriptor, bytes, 0, size, offset);
    return bytes;
  }

  sections(): Section[] {
    const { sectionsOffset, sectionSize, sectionCount } = this.header;
    return this.#table(SECTION_FIELDS, sectionsOffset, sectionSize, sectionCount);
  }

  sectionsByName(): Map<string, Section> {
    const sections = this.sections();
    const table = sections.at(this.header.namesSection);
    if (!table || table.size === 0) return new Map();
    const names = this.read(table);
    return new Map(sections.map((section) => [stringAt(names, section.name), section]));
  }

  /** The parts that only a debugger reads. */
  debugSections(): Span[] {
    return [...this.sectionsByName()].flatMap(([name, span]) =>
      name.startsWith(".debug_") ? span : [],
    );
  }

  dynamicEntries(): readonly DynamicEntry[] {
    return (this.#dynamic ??= this.#readDynamicEntries());
  }

  dynamicValue(tag: number): number | undefined {
    return this.dynamicEntries().find((entry) => entry.tag === tag)?.value;
  }

  /** Where the strings that the dynamic section and the dynamic symbols refer to lie. */
  dynamicStrings(): Span {
    const [address, size] = [TAG.strings, TAG.stringsSize].map((tag) => this.dynamicValue(tag));
    if (address === undefined || size === undefined)
      throw new MalformedElfError("it has no table of strings");
    return { offset: this.offsetOf(address), size };
  }

  #readDynamicEntries(): DynamicEntry[] {
    const segment = this.segments.find(({ type }) => type === SEGMENT.dynamic);
    if (!segment) return [];
    const size = this.wide ? 16 : 8;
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
    if (!segment) throw new MalformedElfError("a table lies in no segment");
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
      const [offset, size] = layout[field].slice(this.wide ? 2 : 0);
      if (!Number.isSafeInteger(value) || value < 0 || value >= 2 ** (8 * size))
        throw new MalformedElfError("an address is out of range");
      const bytes = Buffer.from(value.toString(16).padStart(2 * size, "0"), "hex");
      return { position: position + offset, bytes: this.bigEndian ? bytes : bytes.reverse() };
    });
  }

  /** An unsigned number in the file's byte order. */
  number(bytes: Buffer, at: number, size: number): number {
    if (size === 8)
      return Number(this.bigEndian ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at));
    return this.bigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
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
        const [at, size] = layout[field].slice(this.wide ? 2 : 0);
        if (at + size > rowSize) throw new MalformedElfError("the rows of a table are too short");
        row[field] = this.number(bytes, index * rowSize + at, size);
      }
      return row as Row<Layout<Field>>;
    });
  }
}

/** Opens a file for `read`, and names it in the error if it is damaged. Undefined if it is not ELF. */
export function withElf<Result>(path: string, read: (elf: ElfFile) => Result): Result | undefined {
  const descriptor = openSync(path, "r");
  try {
    const head = Buffer.alloc(4);
    readSync(descriptor, head, 0, head.length, 0);
    return hasElfMagic(head) ? read(new ElfFile(descriptor)) : undefined;
  } catch (error) {
    if (!(error instanceof MalformedElfError)) throw error;
    throw new TspackError("INVALID_ELF", `${path} is a damaged ELF file: ${error.message}.`, {
      hint: "Build or install it again.",
    });
  } finally {
    closeSync(descriptor);
  }
}
