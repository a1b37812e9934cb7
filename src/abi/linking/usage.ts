import type { BinaryFile } from "../../elf/binary-files.ts";
import type { DynamicSymbol, ExportedSymbol } from "../../elf/symbols.ts";

/** What consumers take from one library, and the file that they would take it from instead. */
export interface Usage {
  readonly original: BinaryFile;
  readonly replacement: BinaryFile;
  /** False for symbols that a consumer could reach, but is not known to. */
  readonly isCertain: boolean;
  /** Each definition that is used, with the one that takes its place. */
  readonly symbols: Map<ExportedSymbol, ExportedSymbol>;
  /** What the replacement takes from its consumers. */
  readonly callbacks: Set<DynamicSymbol>;
}

export class Usages {
  readonly all: Usage[] = [];

  of(original: BinaryFile, replacement: BinaryFile, isCertain = true): Usage {
    let usage = this.all.find(
      (one) =>
        one.original === original && one.replacement === replacement && one.isCertain === isCertain,
    );
    if (!usage) {
      usage = { original, replacement, isCertain, symbols: new Map(), callbacks: new Set() };
      this.all.push(usage);
    }
    return usage;
  }
}
