import { inflateSync } from "node:zlib";
import { TspackError } from "../../system/errors.ts";
import { MalformedElfError, type ElfFile, type Section } from "../elf-file.ts";
import { Cursor } from "./cursor.ts";

const COMPRESSED = 0x800;
const ZLIB = 1;
const NO_BYTES_SECTION = 8;
/** The entries take several times this much memory. */
const LARGEST_SECTION_MIB = 128;

/** `what` ends the sentence "Its debug information ...". */
export const unsupportedDebugInfo = (what: string): TspackError =>
  new TspackError("UNSUPPORTED_DEBUG_INFO", `Its debug information ${what}.`);

/** The `.debug_*` sections of a file, each read and unpacked on first use. */
export class DebugSections {
  readonly #sections: Map<string, Section>;
  readonly #contents = new Map<string, Buffer>();

  constructor(readonly elf: ElfFile) {
    this.#sections = elf.sectionsByName();
  }

  /** A section that the file lacks is empty. */
  bytes(name: string): Buffer {
    let bytes = this.#contents.get(name);
    if (!bytes) this.#contents.set(name, (bytes = this.#read(this.#sections.get(name))));
    return bytes;
  }

  cursor(name: string, position = 0): Cursor {
    return new Cursor(this.elf, this.bytes(name), position);
  }

  #read(section: Section | undefined): Buffer {
    if (!section || section.type === NO_BYTES_SECTION) return Buffer.alloc(0);
    const limit = LARGEST_SECTION_MIB << 20;
    const tooLarge = (): Error => unsupportedDebugInfo(`exceeds ${LARGEST_SECTION_MIB} MiB`);
    if (section.size > limit) throw tooLarge();
    const bytes = this.elf.read(section);
    if (!(section.flags & COMPRESSED)) return bytes;
    const header = new Cursor(this.elf, bytes);
    if (header.unsigned(4) !== ZLIB) throw unsupportedDebugInfo("is not compressed with zlib");
    try {
      return inflateSync(bytes.subarray(this.elf.wide ? 24 : 12), { maxOutputLength: limit });
    } catch (error) {
      if (error instanceof RangeError) throw tooLarge();
      throw new MalformedElfError("its debug information cannot be unpacked");
    }
  }
}
