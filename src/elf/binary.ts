import { join } from "node:path";
import { listFolder } from "../system/any-name-fs.ts";
import { hasErrorCode, TspackError, type Warn } from "../system/errors.ts";
import { MalformedElfError, SEGMENT, stringAt, TAG, withElf, type ElfFile } from "./elf-file.ts";
import type { Architecture } from "./machines.ts";

const FILE_TYPE = { executable: 2, shared: 3 };
const FLAG = { noDefaultLibraries: 0x800, positionIndependentExecutable: 0x8000000 };
const FIRST_READ_BYTES = 256;

/** What the loader reads of a program or shared library before it looks at symbols. */
export interface Binary extends Architecture {
  readonly path: string;
  readonly isProgram: boolean;
  /** False for a statically linked program. */
  readonly isDynamic: boolean;
  readonly interpreter?: string;
  readonly soname?: string;
  readonly needed: readonly string[];
  /** As written, with `$ORIGIN` and colons. */
  readonly rpath?: string;
  readonly runpath?: string;
  /** False if it was linked with `-z nodefaultlib`. */
  readonly searchesSystem: boolean;
}

export const architectureOf = (elf: ElfFile): Architecture => ({
  machine: elf.header.machine,
  bits: elf.wide ? 64 : 32,
  bigEndian: elf.bigEndian,
});

/** Reads no more than it must, since the table also has the name of every symbol. */
function dynamicString(elf: ElfFile, start: number): string {
  const { offset, size } = elf.dynamicStrings();
  if (start >= size) throw new MalformedElfError("a string lies outside its table");
  for (let length = FIRST_READ_BYTES; ; length *= 16) {
    const bytes = elf.read({ offset: offset + start, size: Math.min(length, size - start) });
    if (bytes.includes(0) || bytes.length < length) return stringAt(bytes, 0);
  }
}

function describe(path: string, elf: ElfFile): Binary | undefined {
  const { type } = elf.header;
  if (type !== FILE_TYPE.executable && type !== FILE_TYPE.shared) return undefined;
  const [dynamic, loader] = [SEGMENT.dynamic, SEGMENT.interpreter].map((wanted) =>
    elf.segments.find((segment) => segment.type === wanted),
  );
  // Split-off debug information keeps the segments, but none of their bytes.
  if (dynamic?.size === 0) return undefined;
  const strings = (tag: number): string[] =>
    elf.dynamicEntries().flatMap((one) => (one.tag === tag ? dynamicString(elf, one.value) : []));
  const flags = elf.dynamicValue(TAG.flags) ?? 0;
  const soname = strings(TAG.soname).at(-1);
  return {
    path,
    ...architectureOf(elf),
    isProgram:
      type === FILE_TYPE.executable ||
      (flags & FLAG.positionIndependentExecutable) !== 0 ||
      (loader !== undefined && soname === undefined),
    isDynamic: dynamic !== undefined,
    interpreter: loader && stringAt(elf.read(loader), 0),
    soname,
    needed: strings(TAG.needed),
    rpath: strings(TAG.rpath).at(-1),
    runpath: strings(TAG.runpath).at(-1),
    searchesSystem: (flags & FLAG.noDefaultLibraries) === 0,
  };
}

/** Undefined for what the loader cannot load, such as a script or an object file. */
export const readBinary = (path: string): Binary | undefined =>
  withElf(path, (elf) => describe(path, elf));

/** The regular files below a folder, sorted. It follows no link, and leaves out `.spack`. */
export function filesIn(directory: string): string[] {
  return listFolder(directory)
    .flatMap((entry) => {
      const path = join(directory, entry.name);
      if (entry.kind === "folder") return entry.name === ".spack" ? [] : filesIn(path);
      return entry.kind === "file" ? path : [];
    })
    .sort();
}

/** The programs and shared libraries below a folder. `warn` hears of those that cannot be read. */
export function binariesIn(directory: string, warn: Warn): Binary[] {
  return filesIn(directory).flatMap((path) => {
    try {
      return readBinary(path) ?? [];
    } catch (error) {
      if (error instanceof TspackError) warn(error.message);
      else if (hasErrorCode(error, "EACCES")) warn(`You may not read ${path}.`);
      else throw error;
      return [];
    }
  });
}
