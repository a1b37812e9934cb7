import { architectureOf } from "./binary.ts";
import { SEGMENT, stringAt, TAG, withElf, type ElfFile } from "./elf-file.ts";
import { machineOf } from "./machines.ts";
import { symbolCount } from "./symbol-count.ts";
import { readVersions, VERSION_INDEX_MASK, type NeededVersion } from "./symbol-versions.ts";

/** The words are readelf's. */
export type SymbolType = "NOTYPE" | "OBJECT" | "FUNC" | "COMMON" | "TLS" | "IFUNC";

const TYPES: Readonly<Record<number, SymbolType | undefined>> = {
  0: "NOTYPE",
  1: "OBJECT",
  2: "FUNC",
  5: "COMMON",
  6: "TLS",
  10: "IFUNC",
};
const BINDING = { local: 0, weak: 2 };
const VISIBILITY = { internal: 1, hidden: 2, protected: 3 };
/** Index 1 stands for no version. */
const OLDEST_VERSION_INDEX = 2;

export interface DynamicSymbol {
  readonly name: string;
  readonly version: string | undefined;
  readonly type: SymbolType;
  readonly weak: boolean;
  readonly size: number;
}

export interface ExportedSymbol extends DynamicSymbol {
  readonly address: number;
  /** Whether it is `name@@version`, which new links take, or has no version. */
  readonly isDefault: boolean;
  /** Whether it has the file's first version or none. A reference without a version prefers that. */
  readonly isOldest: boolean;
  /** Whether the library keeps to its own definition even if the program has another. */
  readonly isProtected: boolean;
}

export interface NeededSymbol extends DynamicSymbol {
  /** A variable that the loader copies into the program, which has `size` bytes for it. */
  readonly isCopied: boolean;
}

export interface SymbolTable {
  readonly exports: readonly ExportedSymbol[];
  readonly needs: readonly NeededSymbol[];
  readonly versionsDefined: readonly string[];
  readonly versionsNeeded: readonly NeededVersion[];
}

const NO_SYMBOLS: SymbolTable = { exports: [], needs: [], versionsDefined: [], versionsNeeded: [] };

export const symbolLabel = ({ name, version }: Pick<DynamicSymbol, "name" | "version">): string =>
  version === undefined ? name : `${name}@${version}`;

/** The indexes of the symbols that have a copy relocation. Only programs have those. */
function copiedSymbols(elf: ElfFile): Set<number> {
  const copied = new Set<number>();
  if (!elf.segments.some(({ type }) => type === SEGMENT.interpreter)) return copied;
  const copyType = machineOf(architectureOf(elf))?.copyRelocation;
  const word = elf.wide ? 8 : 4;
  for (const [tag, sizeTag, rowSize] of [
    [TAG.rela, TAG.relaSize, 3 * word],
    [TAG.rel, TAG.relSize, 2 * word],
  ]) {
    const [address, size] = [elf.dynamicValue(tag), elf.dynamicValue(sizeTag)];
    if (!address || !size) continue;
    const rows = elf.read({ offset: elf.offsetOf(address), size });
    const view = new DataView(rows.buffer, rows.byteOffset, rows.length);
    const little = !elf.bigEndian;
    for (let at = 0; at + rowSize <= size; at += rowSize) {
      const low = view.getUint32(at + (elf.wide && !little ? 12 : word), little);
      if ((elf.wide ? low : low & 0xff) !== copyType) continue;
      copied.add(elf.wide ? view.getUint32(at + (little ? 12 : 8), little) : low >>> 8);
    }
  }
  return copied;
}

function symbolsOf(elf: ElfFile): SymbolTable {
  const address = elf.dynamicValue(TAG.symbols);
  if (address === undefined) return NO_SYMBOLS;
  const { wide } = elf;
  const rowSize = wide ? 24 : 16;
  const count = symbolCount(elf, rowSize);
  const rows = elf.read({ offset: elf.offsetOf(address), size: count * rowSize });
  const strings = elf.read(elf.dynamicStrings());
  const versions = readVersions(elf, strings);
  const indexesAddress = elf.dynamicValue(TAG.symbolVersions);
  const indexes =
    indexesAddress === undefined
      ? undefined
      : elf.read({ offset: elf.offsetOf(indexesAddress), size: 2 * count });
  const copied = copiedSymbols(elf);

  // Large libraries have tens of thousands of rows, so these are decoded without a layout table.
  const view = new DataView(rows.buffer, rows.byteOffset, rows.length);
  const little = !elf.bigEndian;
  const word = (at: number): number =>
    wide
      ? view.getUint32(at + (little ? 0 : 4), little) +
        view.getUint32(at + (little ? 4 : 0), little) * 2 ** 32
      : view.getUint32(at, little);
  const exports: ExportedSymbol[] = [];
  const needs: NeededSymbol[] = [];
  for (let index = 1; index < count; index++) {
    const at = index * rowSize;
    const details = at + (wide ? 4 : 12);
    const [binding, type] = [rows[details] >> 4, TYPES[rows[details] & 0xf]];
    const visibility = rows[details + 1] & 3;
    if (!type || binding === BINDING.local) continue;
    if (visibility === VISIBILITY.hidden || visibility === VISIBILITY.internal) continue;
    const name = stringAt(strings, view.getUint32(at, little));
    const marked = indexes ? elf.number(indexes, 2 * index, 2) : 0;
    const versionIndex = marked & VERSION_INDEX_MASK;
    const version =
      versions.defined.get(versionIndex) ?? versions.needed.get(versionIndex)?.version;
    const weak = binding === BINDING.weak;
    const size = word(at + (wide ? 16 : 8));
    const isDefined = view.getUint16(details + 2, little) !== 0;
    if (!isDefined || copied.has(index))
      needs.push({ name, version, type, weak, size, isCopied: isDefined });
    // Each version also has a symbol of its own name, which stands for nothing.
    if (!isDefined || name === version) continue;
    exports.push({
      name,
      version,
      type,
      weak,
      size,
      address: word(at + (wide ? 8 : 4)),
      isDefault: marked === versionIndex,
      isOldest: versionIndex <= OLDEST_VERSION_INDEX,
      isProtected: visibility === VISIBILITY.protected,
    });
  }
  return {
    exports,
    needs,
    versionsDefined: [...versions.defined.values()],
    versionsNeeded: [...versions.needed.values()],
  };
}

/** The dynamic symbols of a program or shared library. */
export const readSymbols = (path: string): SymbolTable => withElf(path, symbolsOf) ?? NO_SYMBOLS;
