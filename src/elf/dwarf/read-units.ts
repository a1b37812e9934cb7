import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { MalformedElfError, withElf } from "../elf-file.ts";
import { Cursor } from "./cursor.ts";
import { KINDS, NUMBERS, REFERENCES, TEXTS, type Entry, type Kind } from "./entry.ts";
import {
  IMPLICIT_CONSTANT,
  indexedAddress,
  readValue,
  type Encoding,
  type Value,
} from "./forms.ts";
import { DebugSections, unsupportedDebugInfo } from "./sections.ts";
import { sourceFiles } from "./source-files.ts";

const ATTRIBUTE = { location: 0x02, lines: 0x10, file: 0x3a, strings: 0x72, addresses: 0x73 };
const OPERATION = { address: 0x03, constant: 0x10, plusConstant: 0x23, indexedAddress: 0xa1 };
const UNIT_TYPE = { full: 1, partial: 3 };
const DEEPEST_NESTING = 500;

interface Abbreviation {
  readonly kind: Kind | undefined;
  readonly hasChildren: boolean;
  readonly attributes: readonly { name: number; form: number; constant: number }[];
}

/** A field that refers to an entry which may come later. */
type Link = readonly [Entry, "type" | "origin", number];

const fieldIn = <Table extends object>(
  table: Table,
  code: number,
): Table[keyof Table] | undefined => table[code as keyof Table];

function readAbbreviations(cursor: Cursor): Map<number, Abbreviation> {
  const abbreviations = new Map<number, Abbreviation>();
  for (let code = cursor.varying(); code !== 0; code = cursor.varying()) {
    const [tag, hasChildren] = [cursor.varying(), cursor.unsigned(1) !== 0];
    const attributes = [];
    for (;;) {
      const [name, form] = [cursor.varying(), cursor.varying()];
      if (name === 0) break;
      const constant = form === IMPLICIT_CONSTANT ? cursor.varying(true) : 0;
      attributes.push({ name, form, constant });
    }
    abbreviations.set(code, { kind: fieldIn(KINDS, tag), hasChildren, attributes });
  }
  return abbreviations;
}

/** The number that a value stands for, unless it is known only at run time. */
function numberIn(value: Value, encoding: Encoding): number | undefined {
  if (!Buffer.isBuffer(value)) return Number(value);
  const operands = new Cursor(encoding.sections.elf, value, 1);
  if (value[0] === OPERATION.address) return operands.unsigned(encoding.addressSize);
  if (value[0] === OPERATION.indexedAddress) return indexedAddress(encoding, operands.varying());
  const isConstant = value[0] === OPERATION.constant || value[0] === OPERATION.plusConstant;
  return isConstant ? operands.varying() : undefined;
}

/** The older way counts from the top of a word, and Clang keeps to it. */
function unifyBitOffset(member: Entry, bigEndian: boolean): void {
  const { offset = 0, size = 0, bitSize = 0, bitOffsetFromTop: fromTop } = member;
  if (fromTop !== undefined)
    member.bitOffset = 8 * offset + (bigEndian ? fromTop : 8 * size - fromTop - bitSize);
}

class UnitReader {
  readonly #entries = new Map<number, Entry>();
  readonly #links: Link[] = [];
  readonly #abbreviations = new Map<number, Map<number, Abbreviation>>();
  readonly #cursor: Cursor;
  #files: readonly string[] = [];

  constructor(private readonly sections: DebugSections) {
    this.#cursor = sections.cursor(".debug_info");
  }

  readAll(): Entry[] {
    const units: Entry[] = [];
    while (this.#cursor.position < this.#cursor.bytes.length) units.push(...this.#unit());
    for (const [entry, field, offset] of this.#links) {
      // Left absent, the type would pass for void.
      const unknown: Entry = { kind: "unspecified", parent: undefined, children: [] };
      entry[field] = this.#entries.get(offset) ?? (field === "type" ? unknown : undefined);
    }
    return units;
  }

  #unit(): Entry[] {
    const cursor = this.#cursor;
    const start = cursor.position;
    const { end, offsetSize } = cursor.unitLength();
    const version = cursor.unsigned(2);
    if (version < 2 || version > 5) throw unsupportedDebugInfo(`is DWARF ${version}`);
    const type = version === 5 ? cursor.unsigned(1) : UNIT_TYPE.full;
    let addressSize = version === 5 ? cursor.unsigned(1) : 0;
    const table = cursor.unsigned(offsetSize);
    if (version < 5) addressSize = cursor.unsigned(1);
    const { sections } = this;
    const bases = { stringsBase: 0, addressesBase: 0 };
    const encoding = { sections, version, offsetSize, addressSize, start, ...bases };
    const isRead = type === UNIT_TYPE.full || type === UNIT_TYPE.partial;
    const roots = isRead ? this.#tree(encoding, this.#abbreviationsAt(table), end) : [];
    cursor.skip(end - cursor.position);
    return roots;
  }

  #abbreviationsAt(offset: number): Map<number, Abbreviation> {
    const table =
      this.#abbreviations.get(offset) ??
      readAbbreviations(this.sections.cursor(".debug_abbrev", offset));
    this.#abbreviations.set(offset, table);
    return table;
  }

  #tree(encoding: Encoding, abbreviations: Map<number, Abbreviation>, end: number): Entry[] {
    const cursor = this.#cursor;
    const roots: Entry[] = [];
    /** Undefined for an entry that is left out, with all below it. */
    const open: (Entry | undefined)[] = [];
    while (cursor.position < end) {
      const offset = cursor.position;
      const code = cursor.varying();
      if (code === 0) {
        open.pop();
        continue;
      }
      const abbreviation = abbreviations.get(code);
      if (!abbreviation || open.length > DEEPEST_NESTING)
        throw new MalformedElfError("its debug information has an unknown entry");
      const { kind } = abbreviation;
      const [isRoot, parent] = [open.length === 0, open.at(-1)];
      const isLocal = kind === "variable" && parent?.kind === "function";
      const entry =
        kind && (isRoot || parent) && !isLocal ? { kind, parent, children: [] } : undefined;
      if (isRoot) this.#startUnit(abbreviation, encoding);
      this.#fill(entry, abbreviation, encoding);
      if (entry) {
        if (kind === "member") unifyBitOffset(entry, this.sections.elf.bigEndian);
        this.#entries.set(offset, entry);
        (parent?.children ?? roots).push(entry);
      }
      if (abbreviation.hasChildren) open.push(entry);
    }
    return roots;
  }

  /** A unit's first entry says where its tables are, but only after values that need them. */
  #startUnit({ attributes }: Abbreviation, encoding: Encoding): void {
    const ahead = this.sections.cursor(".debug_info", this.#cursor.position);
    this.#files = [];
    for (const { name, form } of attributes) {
      if (form === IMPLICIT_CONSTANT) continue;
      const value = Number(readValue(ahead, form, encoding, false));
      if (name === ATTRIBUTE.strings) encoding.stringsBase = value;
      else if (name === ATTRIBUTE.addresses) encoding.addressesBase = value;
      else if (name === ATTRIBUTE.lines) this.#files = sourceFiles(encoding, value);
    }
  }

  #fill(entry: Entry | undefined, { attributes }: Abbreviation, encoding: Encoding): void {
    for (const { name, form, constant } of attributes) {
      const [text, number] = [fieldIn(TEXTS, name), fieldIn(NUMBERS, name)];
      const isWanted = entry !== undefined && (text ?? number) !== undefined;
      const value =
        form === IMPLICIT_CONSTANT ? constant : readValue(this.#cursor, form, encoding, isWanted);
      // Any other location is a list of places in the code.
      if (!entry || (name === ATTRIBUTE.location && !Buffer.isBuffer(value))) continue;
      const reference = fieldIn(REFERENCES, name);
      if (text) entry[text] = String(value);
      else if (number) entry[number] = isReference(form) ? undefined : numberIn(value, encoding);
      else if (reference) this.#links.push([entry, reference, Number(value)]);
      else if (name === ATTRIBUTE.file) entry.file = this.#files.at(Number(value));
    }
  }
}

/** The bound of an array may refer to the variable that holds it. */
const isReference = (form: number): boolean => form >= 0x10 && form <= 0x15;

/** The file that `objcopy --add-gnu-debuglink` has named, where debuggers look for it. */
function linkedFile(path: string, sections: DebugSections): string | undefined {
  if (sections.bytes(".gnu_debuglink").length === 0) return undefined;
  const name = basename(sections.cursor(".gnu_debuglink").string());
  return [dirname(path), `${dirname(path)}/.debug`, `/usr/lib/debug${dirname(path)}`]
    .map((directory) => `${directory}/${name}`)
    .find((candidate) => name.length > 2 && candidate !== path && existsSync(candidate));
}

/** The compilation units that a file has debug information for. */
export function readUnits(path: string, followsLink = true): Entry[] {
  const units = withElf(path, (elf) => {
    const sections = new DebugSections(elf);
    if (sections.bytes(".debug_info").length > 0) return new UnitReader(sections).readAll();
    const linked = followsLink ? linkedFile(path, sections) : undefined;
    return linked === undefined ? [] : readUnits(linked, false);
  });
  return units ?? [];
}
