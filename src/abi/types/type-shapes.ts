/* What the machine code depends on in a type, as opposed to how it is spelled. */
import type { Entry } from "../../elf/dwarf/entry.ts";
import {
  chain,
  isRecord,
  originsOf,
  plainName,
  qualifiedName,
  type DebugInfo,
} from "./debug-info.ts";

const ENCODINGS: Readonly<Record<number, string | undefined>> = {
  2: "boolean",
  3: "complex number",
  4: "floating-point number",
  5: "signed integer",
  6: "signed integer",
  7: "unsigned integer",
  8: "unsigned integer",
};
const DEFAULTED_IN_CLASS = 1;
const NORMAL_CONVENTION = 1;
const PASSED = { byReference: 4, byValue: 5 };

const isAlias = ({ kind }: Entry): boolean => kind === "alias" || kind === "const";

const aliasesOf = (type: Entry): Entry[] =>
  chain(type, (one) => (isAlias(one) ? one.type : undefined));

/** Without typedefs and qualifiers. Undefined for `void`. */
export function underlying(type: Entry | undefined): Entry | undefined {
  const last = type && aliasesOf(type).at(-1);
  return last && isAlias(last) ? undefined : last;
}

/** Whether a variable of this type may lie in read-only memory. */
export const isConstant = (type: Entry): boolean =>
  chain(type, (one) => (isAlias(one) || one.kind === "array" ? one.type : undefined)).some(
    ({ kind }) => kind === "const",
  );

export const childrenOf = (entry: Entry, kind: Entry["kind"]): Entry[] =>
  entry.children.filter((child) => child.kind === kind);

/** Types that are passed and stored alike get the same words. What they hold is not looked at. */
export function shapeOf(type: Entry | undefined): string {
  const plain = underlying(type);
  if (!type || !plain) return "void";
  const alignment = aliasesOf(type).find((one) => one.kind === "alias" && one.alignment)?.alignment;
  const aligned = alignment ? ` aligned to ${alignment}` : "";
  const { kind, size, encoding = 0, name = "" } = plain;
  if (kind === "scalar") {
    // These two have one size and encoding, but different formats.
    const format = encoding === 4 && size === 16 && name.includes("128") ? "IEEE " : "";
    return `${size}-byte ${format}${ENCODINGS[encoding] ?? name}${aligned}`;
  }
  if (kind === "enum" || kind === "string") return `${size ?? "any"}-byte ${kind}${aligned}`;
  if (kind !== "array") return (kind === "reference" ? "pointer" : kind) + aligned;
  const lengths = childrenOf(plain, "range").map(
    ({ count, upperBound }) => `[${count ?? (upperBound === undefined ? "" : upperBound + 1)}]`,
  );
  return `${plain.isVector ? "vector" : "array"}${lengths.join("")}${aligned}`;
}

export interface Signature {
  readonly result: Entry | undefined;
  readonly parameters: readonly { name: string | undefined; type: Entry | undefined }[];
  readonly isVariadic: boolean;
  readonly returns: boolean;
  readonly convention: number;
}

export function signatureOf(entry: Entry): Signature {
  const origins = originsOf(entry);
  // An optimised copy may have lost parameters, and a declaration has no names for them.
  const full = origins.findLast(({ isDeclaration }) => !isDeclaration) ?? entry;
  const parameters = childrenOf(full, "parameter")
    // Constructors and destructors have hidden parameters that only some compilers list.
    .filter(
      ({ isArtificial, name }, index) => !isArtificial || index === 0 || /^_[a-z]/.test(name ?? ""),
    )
    .map((one) => ({ name: one.name, type: originsOf(one).find(({ type }) => type)?.type }));
  return {
    result: origins.find(({ type }) => type)?.type,
    parameters,
    isVariadic: childrenOf(full, "varargs").length > 0,
    returns: !origins.some(({ neverReturns }) => neverReturns),
    convention: origins.find(({ convention }) => convention)?.convention ?? NORMAL_CONVENTION,
  };
}

/** Bases and data members, without the static ones. */
export const partsOf = (record: Entry): Entry[] =>
  record.children.filter(
    ({ kind, isDeclaration }) => kind === "inheritance" || (kind === "member" && !isDeclaration),
  );

export function placeOf({ offset = 0, bitOffset = 8 * offset, bitSize, isVirtual }: Entry): string {
  if (isVirtual) return "a virtual base";
  return bitSize === undefined ? `byte ${offset}` : `${bitSize} bits at bit ${bitOffset}`;
}

export const virtualFunctionsOf = (record: Entry): Entry[] =>
  childrenOf(record, "function").filter(
    ({ isVirtual, isArtificial }) => isVirtual && !isArtificial,
  );

function hasOwnCopyOrDestructor(record: Entry): boolean {
  const name = plainName(qualifiedName(record) ?? "");
  const declared = childrenOf(record, "function").filter(({ isArtificial }) => !isArtificial);
  const copiers = declared.filter((one) => {
    const source = underlying(signatureOf(one).parameters.at(1)?.type);
    const target = source?.kind === "reference" ? underlying(source.type) : undefined;
    return one.name === name && target && isRecord(target) && target.name === record.name;
  });
  const destructors = declared.filter((one) => one.name === `~${name}`);
  const isWritten = (one: Entry): boolean => one.defaulted !== DEFAULTED_IN_CLASS && !one.isDeleted;
  return (
    [...copiers, ...destructors].some(isWritten) ||
    (copiers.length > 0 && copiers.every(({ isDeleted }) => isDeleted))
  );
}

/** Whether a class may not be passed in registers: "non-trivial for calls" in the Itanium C++ ABI. */
export function isNonTrivial(record: Entry, info: DebugInfo): boolean {
  const held = new Set([record]);
  for (const type of held) {
    // Clang says so itself. GCC leaves it to be worked out.
    if (type.convention === PASSED.byValue) continue;
    if (type.convention === PASSED.byReference || hasOwnCopyOrDestructor(type)) return true;
    if (type.children.some(({ isVirtual }) => isVirtual)) return true;
    for (const part of type.kind === "array" ? [type] : partsOf(type)) {
      const inner = underlying(part.type);
      if (!inner || !(isRecord(inner) || inner.kind === "array")) continue;
      const complete = info.completed(inner);
      // GCC omits only classes that have a virtual table.
      if (!complete) return true;
      held.add(complete);
    }
  }
  return false;
}
