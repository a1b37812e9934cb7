/* The encodings of attribute values: DWARF 5, section 7.5.6. */
import { stringAt } from "../elf-file.ts";
import type { Cursor } from "./cursor.ts";
import { unsupportedDebugInfo, type DebugSections } from "./sections.ts";

/** What the values of one unit are read with. */
export interface Encoding {
  readonly sections: DebugSections;
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
  /** Where the unit starts, which its references count from. */
  readonly start: number;
  /** Where its part of .debug_str_offsets and of .debug_addr starts. */
  stringsBase: number;
  addressesBase: number;
}

/** A reference is an offset in .debug_info, and a Buffer is an expression. */
export type Value = number | string | Buffer;

export const IMPLICIT_CONSTANT = 0x21;

function tableEntry(encoding: Encoding, section: string, position: number, size: number): number {
  return encoding.sections.cursor(section, position).unsigned(size);
}

export const indexedAddress = (encoding: Encoding, index: number): number =>
  tableEntry(
    encoding,
    ".debug_addr",
    encoding.addressesBase + index * encoding.addressSize,
    encoding.addressSize,
  );

function indexedString(encoding: Encoding, index: number): string {
  const { stringsBase, offsetSize, sections } = encoding;
  const at = tableEntry(
    encoding,
    ".debug_str_offsets",
    stringsBase + index * offsetSize,
    offsetSize,
  );
  return stringAt(sections.bytes(".debug_str"), at);
}

function block(cursor: Cursor, size: number): Buffer {
  return cursor.bytes.subarray(cursor.skip(size), cursor.position);
}

/** Unless the value `isWanted`, it is only passed over, and other sections are left alone. */
export function readValue(
  cursor: Cursor,
  form: number,
  encoding: Encoding,
  isWanted: boolean,
): Value {
  const { offsetSize, addressSize, sections, start } = encoding;
  switch (form) {
    case 0x01: // addr
      return cursor.unsigned(addressSize);
    case 0x03: // block2
    case 0x04: // block4
      return block(cursor, cursor.unsigned(form === 0x03 ? 2 : 4));
    case 0x05: // data2
    case 0x06: // data4
    case 0x07: // data8
      return cursor.unsigned(2 << (form - 0x05));
    case 0x08: // string
      return cursor.string();
    case 0x09: // block
    case 0x18: // exprloc
      return block(cursor, cursor.varying());
    case 0x0a: // block1
      return block(cursor, cursor.unsigned(1));
    case 0x0b: // data1
    case 0x0c: // flag
      return cursor.unsigned(1);
    case 0x0d: // sdata
      return cursor.varying(true);
    case 0x0e: // strp
    case 0x1f: {
      // line_strp
      const at = cursor.unsigned(offsetSize);
      const table = form === 0x0e ? ".debug_str" : ".debug_line_str";
      return isWanted ? stringAt(sections.bytes(table), at) : at;
    }
    case 0x0f: // udata
    case 0x22: // loclistx
    case 0x23: // rnglistx
      return cursor.varying();
    case 0x10: // ref_addr
      return cursor.unsigned(encoding.version === 2 ? addressSize : offsetSize);
    case 0x11: // ref1
    case 0x12: // ref2
    case 0x13: // ref4
    case 0x14: // ref8
      return start + cursor.unsigned(1 << (form - 0x11));
    case 0x15: // ref_udata
      return start + cursor.varying();
    case 0x17: // sec_offset
      return cursor.unsigned(offsetSize);
    case 0x19: // flag_present
      return 1;
    case 0x1e: // data16
      return block(cursor, 16);
    case 0x1a: // strx
    case 0x25: // strx1
    case 0x26: // strx2
    case 0x27: // strx3
    case 0x28: {
      // strx4
      const index = form === 0x1a ? cursor.varying() : cursor.unsigned(form - 0x24);
      return isWanted ? indexedString(encoding, index) : index;
    }
    case 0x1b: // addrx
    case 0x29: // addrx1
    case 0x2a: // addrx2
    case 0x2b: // addrx3
    case 0x2c: {
      // addrx4
      const index = form === 0x1b ? cursor.varying() : cursor.unsigned(form - 0x28);
      return isWanted ? indexedAddress(encoding, index) : index;
    }
    default:
      throw unsupportedDebugInfo(
        `has form 0x${form.toString(16)}, as after dwz or -fdebug-types-section`,
      );
  }
}
