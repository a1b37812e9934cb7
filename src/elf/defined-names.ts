import { stringAt, withElf } from "./elf-file.ts";

const WEAK_OR_UNIQUE = [2, 10];
const FUNCTION_OR_VARIABLE = [1, 2, 6, 10];

/**
 * The functions and variables that a file's full symbol table defines, hidden ones too, but not
 * those of which every C++ object has a copy. Undefined for a stripped file.
 */
export function definedNames(path: string): Set<string> | undefined {
  return withElf(path, (elf) => {
    const sections = elf.sectionsByName();
    const [table, names] = [sections.get(".symtab"), sections.get(".strtab")];
    if (!table || !names) return undefined;
    const [rows, strings] = [elf.read(table), elf.read(names)];
    const [rowSize, details] = elf.wide ? [24, 4] : [16, 12];
    const defined = new Set<string>();
    for (let at = 0; at + rowSize <= rows.length; at += rowSize) {
      const [binding, type] = [rows[at + details] >> 4, rows[at + details] & 0xf];
      if (WEAK_OR_UNIQUE.includes(binding) || !FUNCTION_OR_VARIABLE.includes(type)) continue;
      if (elf.number(rows, at + details + 2, 2) !== 0)
        defined.add(stringAt(strings, elf.number(rows, at, 4)));
    }
    return defined;
  });
}
