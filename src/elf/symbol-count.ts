import { TAG, type ElfFile } from "./elf-file.ts";

const DYNAMIC_SYMBOLS_SECTION = 11;
const S390 = 22;

/** A GNU hash table has no count, but its last chain ends at the last symbol. */
function endOfLastChain(elf: ElfFile, offset: number): number {
  const header = elf.read({ offset, size: 16 });
  const [bucketCount, firstHashed, filterWords] = [0, 4, 8].map((at) => elf.number(header, at, 4));
  const bucketsOffset = offset + 16 + filterWords * (elf.wide ? 8 : 4);
  const buckets = elf.read({ offset: bucketsOffset, size: 4 * bucketCount });
  let last = 0;
  for (let at = 0; at < buckets.length; at += 4) last = Math.max(last, elf.number(buckets, at, 4));
  if (last < firstHashed) return 0;
  for (; ; last++) {
    const at = bucketsOffset + buckets.length + 4 * (last - firstHashed);
    if (elf.number(elf.read({ offset: at, size: 4 }), 0, 4) & 1) return last + 1;
  }
}

/** How many dynamic symbols there are. The loader needs no sections, so a file may have none. */
export function symbolCount(elf: ElfFile, symbolSize: number): number {
  const section = elf.sections().find(({ type }) => type === DYNAMIC_SYMBOLS_SECTION);
  if (section) return Math.floor(section.size / symbolSize);
  const [hash, gnuHash, symbols = 0, strings = 0] = [
    TAG.hash,
    TAG.gnuHash,
    TAG.symbols,
    TAG.strings,
  ].map((tag) => elf.dynamicValue(tag));
  if (hash !== undefined) {
    const size = elf.wide && elf.header.machine === S390 ? 8 : 4;
    return elf.number(elf.read({ offset: elf.offsetOf(hash) + size, size }), 0, size);
  }
  const hashed = gnuHash === undefined ? 0 : endOfLastChain(elf, elf.offsetOf(gnuHash));
  // A file that exports nothing hashes nothing. GNU linkers put the strings right after the symbols.
  return hashed || Math.max(0, Math.floor((strings - symbols) / symbolSize));
}
