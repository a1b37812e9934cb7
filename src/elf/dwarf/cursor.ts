import { MalformedElfError, stringAt, type ElfFile } from "../elf-file.ts";

/** Reads DWARF's numbers and strings, one after the other. */
export class Cursor {
  constructor(
    private readonly elf: ElfFile,
    readonly bytes: Buffer,
    public position = 0,
  ) {}

  /** Returns where the skipped bytes start. */
  skip(size: number): number {
    const start = this.position;
    this.position += size;
    if (!(size >= 0 && this.position <= this.bytes.length))
      throw new MalformedElfError("its debug information is cut short");
    return start;
  }

  unsigned(size: number): number {
    if (size < 1 || (size > 4 && size !== 8))
      throw new MalformedElfError("its debug information has an impossible size");
    return this.elf.number(this.bytes, this.skip(size), size);
  }

  /** LEB128. */
  varying(signed = false): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 128; scale *= 128) {
      const byte = this.bytes[this.skip(1)];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return signed && byte & 0x40 ? value - scale * 128 : value;
    }
    throw new MalformedElfError("its debug information has an endless number");
  }

  string(): string {
    const text = stringAt(this.bytes, this.position);
    this.position = this.bytes.indexOf(0, this.position) + 1;
    return text;
  }

  /** The length that starts a unit, which also tells how wide the offsets in it are. */
  unitLength(): { end: number; offsetSize: number } {
    const short = this.unsigned(4);
    const length = short === 0xffffffff ? this.unsigned(8) : short;
    return { end: this.position + length, offsetSize: short === 0xffffffff ? 8 : 4 };
  }
}
