/* Maps the symbols that loaded files need to the files that provide them. */
import type { BinaryFile } from "./binary-files.ts";
import type { Closure, LoadedObject } from "./loader.ts";
import type { NeededVersion } from "./symbol-versions.ts";
import type { ExportedSymbol, NeededSymbol } from "./symbols.ts";

export interface Provision {
  readonly provider: LoadedObject;
  readonly definition: ExportedSymbol;
}

export interface MissingSymbol {
  readonly symbol: NeededSymbol;
  readonly neededBy: LoadedObject;
}

export interface MissingVersion extends NeededVersion {
  readonly neededBy: LoadedObject;
  readonly provider: LoadedObject;
}

/** The first definition in the order of loading wins, even a weak one. */
export function provisionOf({ objects }: Closure, symbol: NeededSymbol): Provision | undefined {
  // The program defines a copied variable itself, and needs the library's for its first value.
  for (let index = symbol.isCopied ? 1 : 0; index < objects.length; index++) {
    const definition = objects[index].file.definitionOf(symbol.name, symbol.version);
    if (definition) return { provider: objects[index], definition };
  }
  return undefined;
}

/** The versions that a file asks of a library that lacks them. */
export function missingVersions({ objects }: Closure): MissingVersion[] {
  return objects.flatMap((neededBy) =>
    neededBy.file.symbols.versionsNeeded.flatMap((needed) => {
      const provider = neededBy.libraries.get(needed.library);
      if (!provider || needed.weak) return [];
      const isDefined = provider.file.symbols.versionsDefined.includes(needed.version);
      return isDefined ? [] : { ...needed, neededBy, provider };
    }),
  );
}

/** Finds unresolved symbols. Most programs share most libraries, so it remembers what those need. */
export class MissingSymbols {
  /** For each file that was complete once, the files that provided its symbols then. */
  readonly #providers = new Map<BinaryFile, readonly BinaryFile[]>();

  /** A weak symbol may be absent, so it is never missing. */
  in(closure: Closure): MissingSymbol[] {
    const loaded = new Set(closure.objects.map(({ file }) => file));
    return closure.objects.flatMap((neededBy) => {
      if (this.#providers.get(neededBy.file)?.every((file) => loaded.has(file))) return [];
      const providers = new Set<BinaryFile>();
      const missing: MissingSymbol[] = [];
      for (const symbol of neededBy.file.symbols.needs) {
        if (symbol.weak) continue;
        const provision = provisionOf(closure, symbol);
        if (provision) providers.add(provision.provider.file);
        else missing.push({ symbol, neededBy });
      }
      if (missing.length === 0) this.#providers.set(neededBy.file, [...providers]);
      return missing;
    });
  }
}
