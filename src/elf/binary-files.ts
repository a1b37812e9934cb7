import { statSync, realpathSync } from "../system/any-name-fs.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { readBinary, type Binary } from "./binary.ts";
import { readSymbols, type ExportedSymbol, type SymbolTable } from "./symbols.ts";

/** One file, under whatever names it is reached. Its `binary.path` has no link in it. */
export class BinaryFile {
  #symbols: SymbolTable | undefined;
  #byName: Map<string, ExportedSymbol[]> | undefined;

  constructor(readonly binary: Binary) {}

  get symbols(): SymbolTable {
    return (this.#symbols ??= readSymbols(this.binary.path));
  }

  /** The definition that the loader takes from this file for a reference, if any. */
  definitionOf(name: string, version: string | undefined): ExportedSymbol | undefined {
    const candidates = (this.#byName ??= this.#index()).get(name);
    if (!candidates) return undefined;
    if (version === undefined)
      return candidates.find((one) => one.isOldest) ?? candidates.find((one) => one.isDefault);
    return (
      candidates.find((one) => one.version === version) ??
      candidates.find((one) => one.version === undefined && one.isDefault)
    );
  }

  #index(): Map<string, ExportedSymbol[]> {
    const byName = new Map<string, ExportedSymbol[]>();
    for (const symbol of this.symbols.exports) {
      const others = byName.get(symbol.name);
      if (others) others.push(symbol);
      else byName.set(symbol.name, [symbol]);
    }
    return byName;
  }
}

/** "invalid" is a file that is there, and is neither a program nor a shared library. */
export type Opened = BinaryFile | "absent" | "invalid";

/** Reads each file once, however many programs need it. */
export class BinaryFiles {
  readonly #byPath = new Map<string, Opened>();

  open(path: string): Opened {
    let opened = this.#byPath.get(path);
    if (!opened) this.#byPath.set(path, (opened = this.#read(path)));
    return opened;
  }

  #read(path: string): Opened {
    try {
      // Opening a named pipe would wait for ever.
      if (path.includes("\0") || !statSync(path, { throwIfNoEntry: false })?.isFile())
        return "absent";
      const real = realpathSync(path);
      if (real !== path) return this.open(real);
      const binary = readBinary(path);
      return binary ? new BinaryFile(binary) : "invalid";
    } catch (error) {
      if (error instanceof TspackError) return "invalid";
      if (hasErrorCode(error, "EACCES", "ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG"))
        return "absent";
      throw error;
    }
  }
}
