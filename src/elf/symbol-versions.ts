import { MalformedElfError, stringAt, TAG, type ElfFile } from "./elf-file.ts";

const BASE_DEFINITION = 1;
const WEAK_NEED = 2;
/** A symbol names its version in 15 bits, which bounds every list. */
export const VERSION_INDEX_MASK = 0x7fff;

export interface NeededVersion {
  /** The library, by the name that the file needs it under. */
  readonly library: string;
  readonly version: string;
  readonly weak: boolean;
}

export interface Versions {
  /** Both are keyed by the index that symbols use. */
  readonly defined: ReadonlyMap<number, string>;
  readonly needed: ReadonlyMap<number, NeededVersion>;
}

export function readVersions(elf: ElfFile, strings: Buffer): Versions {
  let budget = 3 * VERSION_INDEX_MASK;
  /** The records of a list in which the last word of each is the distance to the next. */
  function* list(start: number, size: number): Generator<[number, Buffer]> {
    for (let offset = start, step = 1; step !== 0; offset += step) {
      if (budget-- === 0) throw new MalformedElfError("it has too many symbol versions");
      const record = elf.read({ offset, size });
      yield [offset, record];
      step = elf.number(record, size - 4, 4);
    }
  }
  const listAt = (tag: number, size: number): Iterable<[number, Buffer]> => {
    const address = elf.dynamicValue(tag);
    return address === undefined ? [] : list(elf.offsetOf(address), size);
  };
  const name = (record: Buffer, at: number): string => stringAt(strings, elf.number(record, at, 4));

  const defined = new Map<number, string>();
  for (const [offset, record] of listAt(TAG.versionsDefined, 20)) {
    if (elf.number(record, 2, 2) & BASE_DEFINITION) continue;
    const first = elf.read({ offset: offset + elf.number(record, 12, 4), size: 4 });
    defined.set(elf.number(record, 4, 2) & VERSION_INDEX_MASK, name(first, 0));
  }
  const needed = new Map<number, NeededVersion>();
  for (const [offset, file] of listAt(TAG.versionsNeeded, 16)) {
    for (const [, record] of list(offset + elf.number(file, 8, 4), 16)) {
      needed.set(elf.number(record, 6, 2) & VERSION_INDEX_MASK, {
        library: name(file, 4),
        version: name(record, 8),
        weak: (elf.number(record, 4, 2) & WEAK_NEED) !== 0,
      });
    }
  }
  return { defined, needed };
}
