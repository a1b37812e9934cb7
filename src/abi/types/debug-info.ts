import type { Entry } from "../../elf/dwarf/entry.ts";
import { readUnits } from "../../elf/dwarf/read-units.ts";
import type { DynamicSymbol, ExportedSymbol } from "../../elf/symbols.ts";
import { TspackError } from "../../system/errors.ts";

const ASSEMBLER = 0x8001;
/** Only damaged information has longer chains, which may be loops. */
const LONGEST_CHAIN = 64;

/** An entry, then the one that it refers to, and so on while `next` gives one. */
export function chain(entry: Entry, next: (entry: Entry) => Entry | undefined): Entry[] {
  const entries = [entry];
  for (let one = next(entry); one && entries.length < LONGEST_CHAIN; one = next(one))
    entries.push(one);
  return entries;
}

export const originsOf = (entry: Entry): Entry[] => chain(entry, ({ origin }) => origin);
export const isRecord = ({ kind }: Entry): boolean => kind === "record" || kind === "union";

/** "Vector" for "math::Vector<std::string>". */
export const plainName = (name: string): string => name.replace(/<.*>/, "").replace(/.*::/, "");

/** With its namespaces and classes. Undefined if it has no name. */
export function qualifiedName(entry: Entry): string | undefined {
  const declared = originsOf(entry).findLast(({ name }) => name !== undefined);
  return (
    declared &&
    chain(declared, ({ parent }) => (parent?.kind === "unit" ? undefined : parent))
      .map(({ name }) => name ?? "")
      .reverse()
      .join("::")
  );
}

/** With -g1, and from an assembler, there are functions but no word of their types. */
const hasTypes = ({ language, children }: Entry): boolean =>
  language !== ASSEMBLER &&
  children.some((one) => one.isPrototyped || one.type || one.kind === "scalar" || isRecord(one));

/** The types, functions and variables that one file's debug information describes. */
export class DebugInfo {
  /** Why there is none to be had, as a sentence. Undefined for a file that simply has none. */
  readonly problem: string | undefined;
  readonly units: readonly Entry[] = [];
  /** The defined classes, structs and unions, by their qualified names. */
  readonly records = new Map<string, Entry>();
  readonly enumerators = new Map<string, number | undefined>();
  /** The plain name of everything that it declares. */
  readonly names = new Set<string>();
  readonly #typedUnits: ReadonlySet<Entry>;
  readonly #byAddress = new Map<number, Entry>();
  readonly #definitions = new Map<string, Entry>();
  readonly #declarations = new Map<string, Entry>();

  constructor(path: string) {
    try {
      this.units = readUnits(path);
    } catch (error) {
      if (!(error instanceof TspackError)) throw error;
      this.problem = error.message;
    }
    this.#typedUnits = new Set(this.units.filter(hasTypes));
    for (const unit of this.units) this.#index(unit);
  }

  get hasTypes(): boolean {
    return this.#typedUnits.size > 0;
  }

  get isFromGcc(): boolean {
    return this.units.some(({ producer }) => producer?.startsWith("GNU C"));
  }

  /** Whether nothing that the code uses is left out. Clang omits unneeded types and enumerators. */
  get isThorough(): boolean {
    const isFull = (unit: Entry): boolean =>
      unit.producer?.startsWith("GNU") === true &&
      (this.#typedUnits.has(unit) || unit.producer.startsWith("GNU GIMPLE"));
    return this.hasTypes && this.units.every(isFull);
  }

  /** The function or variable behind a symbol, if its type is described. */
  definitionOf({ name, version, type, address }: ExportedSymbol): Entry | undefined {
    // The address of an indirect function is that of the code that picks it.
    if (type === "IFUNC") return undefined;
    const [namesake, placed] = [this.#definitions.get(name), this.#byAddress.get(address)];
    // A weak definition keeps its entry when the linker has taken another.
    const named = namesake?.address && namesake.address !== address ? undefined : namesake;
    // Several versions share a name, and the linker may give equal functions one address.
    return this.#ifTyped(
      version === undefined || type === "TLS" ? (named ?? placed) : (placed ?? named),
    );
  }

  /** How the file's code declares a symbol that it takes from elsewhere. */
  declarationOf({ name }: DynamicSymbol): Entry | undefined {
    return this.#ifTyped(this.#declarations.get(name));
  }

  /** The definition of a record, which may be in another unit than this mention of it. */
  completed(record: Entry): Entry | undefined {
    return record.isDeclaration ? this.records.get(qualifiedName(record) ?? "") : record;
  }

  #ifTyped(entry: Entry | undefined): Entry | undefined {
    const unitOf = (one: Entry): Entry => (one.parent ? unitOf(one.parent) : one);
    return entry && originsOf(entry).some((one) => this.#typedUnits.has(unitOf(one)))
      ? entry
      : undefined;
  }

  #index(scope: Entry): void {
    // `typedef struct {...} name` is the only name that the struct has.
    for (const { kind, name, type } of scope.children)
      if (kind === "alias" && type?.parent === scope && (isRecord(type) || type.kind === "enum"))
        type.name ??= name;
    for (const entry of scope.children) {
      const { kind, name } = entry;
      if (name !== undefined) this.names.add(plainName(name));
      if (kind === "function" || kind === "variable") this.#indexSymbol(entry);
      else if (kind === "enumerator")
        this.enumerators.set(`${qualifiedName(scope) ?? ""}::${name}`, entry.value);
      else if (isRecord(entry) && !entry.isDeclaration) {
        const qualified = qualifiedName(entry);
        if (qualified && !this.records.has(qualified)) this.records.set(qualified, entry);
      }
      if (kind !== "function" && entry.children.length > 0) this.#index(entry);
    }
  }

  #indexSymbol(entry: Entry): void {
    if (entry.address) this.#byAddress.set(entry.address, entry);
    const origins = originsOf(entry);
    if (!origins.some(({ isExternal }) => isExternal)) return;
    const name =
      origins.find((one) => one.linkageName)?.linkageName ?? origins.find((one) => one.name)?.name;
    const table = entry.isDeclaration ? this.#declarations : this.#definitions;
    if (name !== undefined && !table.has(name)) table.set(name, entry);
  }
}
