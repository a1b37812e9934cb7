/*
 * Reads the .mod files of gfortran. One is a Lisp-like text, in which symbols refer to each other
 * by numbers that change whenever a symbol is added. Here each number gives way to what it names.
 */
import { gunzipSync } from "node:zlib";

type Item = string | Item[];

/** In a list that starts with one of these, this item is the number of a symbol. */
const REFERENCE_AT: Readonly<Record<string, number | undefined>> = {
  DERIVED: 1,
  CLASS: 1,
  UNION: 1,
};
const TYPE = /^(INTEGER|REAL|COMPLEX|LOGICAL|CHARACTER|DERIVED|CLASS|UNION|UNKNOWN|PROCEDURE)$/;
const SYMBOLS_SECTION = 6;
const isNumber = (item: Item | undefined): item is string =>
  typeof item === "string" && /^\d+$/.test(item);

function parse(text: string): Item[] {
  const open: Item[][] = [[]];
  for (const [token] of text.matchAll(/'(?:[^']|'')*'|[()]|[^\s()']+/g)) {
    if (token === "(") open.push([]);
    else {
      const item = token === ")" && open.length > 1 ? (open.pop() ?? []) : token;
      open[open.length - 1].push(item);
    }
  }
  return open[0];
}

interface ModuleSymbol {
  readonly name: string;
  readonly module: string;
  /** That of `bind(C)`. */
  readonly label: string;
  readonly body: Item[];
}

function symbolsIn(section: Item | undefined): Map<string, ModuleSymbol> | undefined {
  if (!Array.isArray(section) || section.length % 6 !== 0) return undefined;
  const symbols = new Map<string, ModuleSymbol>();
  for (let at = 0; at < section.length; at += 6) {
    const [id, name, module, label] = section
      .slice(at, at + 4)
      .map((x) => String(x).replaceAll("'", ""));
    const body = section[at + 5];
    if (!Array.isArray(body)) return undefined;
    symbols.set(id, { name, module, label, body });
  }
  return symbols;
}

/**
 * A symbol and all that it leads to. A number that may or may not be a reference is kept and
 * followed too, so that a misreading can only make two equal symbols differ.
 */
function describe(start: string, symbols: ReadonlyMap<string, ModuleSymbol>): string {
  const reached = [start];
  const reference = (id: Item): string => {
    if (!isNumber(id) || !symbols.has(id)) return String(id);
    if (!reached.includes(id)) reached.push(id);
    return `#${reached.indexOf(id)}`;
  };
  const text = (item: Item): string => {
    if (!Array.isArray(item))
      return isNumber(item) && symbols.has(item) ? item + reference(item) : item;
    const [head] = item;
    const parts = item.map((part, at) => {
      if (typeof head !== "string" || !isNumber(part)) return text(part);
      // A type has its kind or its symbol, then the symbol of its interface.
      if (TYPE.test(head)) return at === REFERENCE_AT[head] || at === 2 ? reference(part) : part;
      if (head === "VARIABLE" && Array.isArray(item[1])) return at === 3 ? reference(part) : part;
      // The rank and corank of an array.
      return at < 2 && /^[A-Z_]+$/.test(String(item[2])) ? part : text(part);
    });
    return `(${parts.join(" ")})`;
  };
  const descriptions: string[] = [];
  for (const id of reached) {
    const { name, module, label, body } = symbols.get(id) as ModuleSymbol;
    const [attributes, components, ...rest] = body;
    const typeAt = rest.findIndex(Array.isArray);
    // After the type come the numbers of a namespace and a common block's next member, the arguments and the result.
    const fields = rest.map((item, at) => {
      const place = at - typeAt;
      if (place === 1) return "";
      if (place === 3 && Array.isArray(item)) return `(${item.map(reference).join(" ")})`;
      return place >= 2 && place <= 6 && isNumber(item) ? reference(item) : text(item);
    });
    // A component starts with a number of its own.
    const members = [components]
      .flat()
      .map((one) => (Array.isArray(one) ? text(one.slice(1)) : one));
    descriptions.push(
      [name, module, label, JSON.stringify(attributes), ...members, ...fields].join(" "),
    );
  }
  return descriptions.join("\n");
}

export interface FortranModule {
  /** What each name of the module stands for. "" has the intrinsic operators. */
  readonly parts: ReadonlyMap<string, string>;
  /** The symbols of a library that it declares. */
  readonly symbols: readonly string[];
}

/** A file of another compiler or format is one part, and declares nothing. */
export function readFortranModule(bytes: Buffer): FortranModule {
  let text: string;
  try {
    text = gunzipSync(bytes).toString("latin1");
  } catch {
    return { parts: new Map([["", bytes.toString("latin1")]]), symbols: [] };
  }
  // The first line goes on to name the source file.
  const [version] = /^GFORTRAN module version '\d+'/.exec(text) ?? [""];
  const body = text.replace(/^.*/, "");
  const sections = parse(body.replaceAll("\n", " "));
  const symbols = version.endsWith("'15'") ? symbolsIn(sections[SYMBOLS_SECTION]) : undefined;
  if (!symbols) return { parts: new Map([["", version + body]]), symbols: [] };

  const resolved = (item: Item): string =>
    JSON.stringify(item, (_key, one: Item) =>
      isNumber(one) && symbols.has(one) ? describe(one, symbols) : one,
    );
  const parts = new Map([["", resolved(sections[0])]]);
  // Operators of the user's, generic names, common blocks and the like each start with a name.
  sections.slice(1, SYMBOLS_SECTION).forEach((section, at) => {
    for (const entry of [section].flat()) {
      const name = `${String(entry[0]).replaceAll("'", "")} (${at + 1})`;
      parts.set(name, (parts.get(name) ?? "") + resolved(entry));
    }
  });
  const names = [sections[SYMBOLS_SECTION + 1]].flat();
  for (let at = 0; at + 2 < names.length; at += 3) {
    const id = String(names[at + 2]);
    if (symbols.has(id)) parts.set(String(names[at]).replaceAll("'", ""), describe(id, symbols));
  }
  const declared = [...symbols.values()].flatMap(({ name, module, label, body: [attributes] }) => {
    // An `external` without an interface says nothing of its arguments.
    if (label || module === "") return label || [];
    const linked = `__${module}_MOD_${name}`;
    return attributes.includes("EXTERNAL") && attributes.includes("BODY") ? `${name}_` : linked;
  });
  return { parts, symbols: declared };
}
