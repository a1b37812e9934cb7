/* The part of DWARF that describes interfaces. The numbers are those of DWARF 5, chapter 7. */

export const KINDS = {
  0x01: "array",
  0x02: "record",
  0x04: "enum",
  0x05: "parameter",
  0x0d: "member",
  0x0f: "pointer",
  0x10: "reference",
  0x11: "unit",
  0x12: "string",
  0x13: "record",
  0x15: "signature",
  0x16: "alias",
  0x17: "union",
  0x18: "varargs",
  0x1a: "namespace", // A Fortran common block.
  0x1c: "inheritance",
  0x1e: "namespace", // A Fortran module.
  0x1f: "memberPointer",
  0x21: "range",
  0x24: "scalar",
  0x26: "const",
  0x28: "enumerator",
  0x2e: "function",
  0x34: "variable",
  0x35: "alias", // volatile
  0x37: "alias", // restrict
  0x39: "namespace",
  0x3b: "unspecified",
  0x3c: "unit",
  0x42: "reference",
  0x47: "alias", // _Atomic
} as const;

export type Kind = (typeof KINDS)[keyof typeof KINDS];

/** A location, an offset or a slot may be an expression. The reader reduces it to its number. */
export const NUMBERS = {
  0x02: "address",
  0x0b: "size",
  0x0c: "bitOffsetFromTop",
  0x0d: "bitSize",
  0x11: "address",
  0x13: "language",
  0x1c: "value",
  0x27: "isPrototyped",
  0x2f: "upperBound",
  0x34: "isArtificial",
  0x36: "convention",
  0x37: "count",
  0x38: "offset",
  0x3c: "isDeclaration",
  0x3e: "encoding",
  0x3f: "isExternal",
  0x4c: "isVirtual",
  0x4d: "slot",
  0x6b: "bitOffset",
  0x87: "neverReturns",
  0x88: "alignment",
  0x8a: "isDeleted",
  0x8b: "defaulted",
  0x2107: "isVector",
} as const;

export const TEXTS = {
  0x03: "name",
  0x25: "producer",
  0x6e: "linkageName",
  0x2007: "linkageName",
} as const;

/** An origin is the declaration, or the inline definition, that an entry adds to. */
export const REFERENCES = { 0x31: "origin", 0x47: "origin", 0x49: "type" } as const;

type Fields<Table, Value> = { [Field in Table[keyof Table] & string]?: Value };

export interface Entry extends Fields<typeof NUMBERS, number>, Fields<typeof TEXTS, string> {
  readonly kind: Kind;
  readonly parent: Entry | undefined;
  readonly children: Entry[];
  /** Absent for `void`. */
  type?: Entry;
  origin?: Entry;
  /** The source file that declares it. */
  file?: string;
}
