/* What recipes read and change of a file's dynamic section. Text is Latin-1: a character for each byte. */
import { closeSync, openSync, writeSync } from "node:fs";
import { TspackError } from "../system/errors.ts";
import {
  SEGMENT,
  stringAt,
  TAG,
  withElf,
  type DynamicEntry,
  type Edit,
  type ElfFile,
} from "./elf-file.ts";

function readElf<Result extends object>(path: string, read: (elf: ElfFile) => Result): Result {
  const result = withElf(path, read);
  if (result) return result;
  throw new TspackError("INVALID_ELF", `${path} is not an ELF file.`);
}

function entriesTagged(elf: ElfFile, ...tags: number[]): (DynamicEntry & { text: string })[] {
  const entries = elf.dynamicEntries().filter(({ tag }) => tags.includes(tag));
  const table = entries.length > 0 ? elf.read(elf.dynamicStrings()) : Buffer.alloc(0);
  return entries.map((entry) => ({ ...entry, text: stringAt(table, entry.value, "latin1") }));
}

export function describeElf(path: string): object {
  return readElf(path, (elf) => {
    const texts = (...tags: number[]): string[] =>
      entriesTagged(elf, ...tags).map(({ text }) => text);
    const interpreter = elf.segments.find(
      ({ type, size }) => type === SEGMENT.interpreter && size > 0,
    );
    return {
      wide: elf.wide,
      bigEndian: elf.bigEndian,
      machine: elf.header.machine,
      isDynamic: elf.segments.some(({ type }) => type === SEGMENT.dynamic),
      interpreter: interpreter && stringAt(elf.read(interpreter), 0, "latin1"),
      needed: texts(TAG.needed),
      soname: texts(TAG.soname).at(0),
      searchPath: texts(TAG.runpath, TAG.rpath).at(0),
    };
  });
}

/** The later entries move up as they are, since a value may be too large for a number. */
function dropEntries(path: string, tags: number[], name?: string): void {
  const edit = readElf(path, (elf): Edit => {
    const entries = elf.dynamicEntries();
    const size = elf.wide ? 16 : 8;
    const dropped = entriesTagged(elf, ...tags).filter(({ text }) => text === (name ?? text));
    const kept = entries
      .filter(({ position }) => !dropped.some((one) => one.position === position))
      .map(({ position }) => elf.read({ offset: position, size }));
    return {
      position: entries.at(0)?.position ?? 0,
      bytes: Buffer.concat([...kept, Buffer.alloc(dropped.length * size)]),
    };
  });
  const descriptor = openSync(path, "r+");
  try {
    writeSync(descriptor, edit.bytes, 0, edit.bytes.length, edit.position);
  } finally {
    closeSync(descriptor);
  }
}

export const dropNeeded = (path: string, library: string): void =>
  dropEntries(path, [TAG.needed], library);

export const dropSearchPaths = (path: string): void => dropEntries(path, [TAG.rpath, TAG.runpath]);
