/* Finds where a macro hands a string to the library, as `deflateInit` does with ZLIB_VERSION. */
import type { StringArgument } from "../code/follow-pointer.ts";
import { isName, tokensOf } from "./header-tokens.ts";
import type { Headers } from "./headers.ts";
import { closing } from "./scan-header.ts";

const INTEGER = /^(void|char|short|int|long|(un)?signed|size_t|u?int\d\d?_t)$/;
/** With these, even a `*` does not show a pointer. */
const MAY_BE_ANYTHING = /^(_*(vector_size|mode|BitInt)_*|::|<)$/;
const MAY_BE_WIDER = /^_*(double|float|complex|int128|struct|union)_*$/i;
const OTHER_CONVENTION = /ms_abi|vectorcall|regcall|swiftcall|preserve_/;

/** What commas part in the bracket that opens at `open`. */
function itemsIn(words: readonly string[], open: number): string[][] {
  const items: string[][] = [[]];
  for (let at = open + 1, end = closing(words, open); at < end; at++) {
    const last = /^[({]$/.test(words[at]) ? closing(words, at) : at;
    if (words[at] === ",") items.push([]);
    else items[items.length - 1].push(...words.slice(at, last + 1));
    at = last;
  }
  return items;
}

/** The words, and all that the macros among them may stand for. */
function withExpansions(words: readonly string[], headers: Headers): string[] {
  const all = new Set(words);
  for (const word of all)
    for (const one of [...(headers.textsOf("macro", word) ?? [])].flatMap(tokensOf)) all.add(one);
  return [...all];
}

/** Whether a type is surely passed in one general register. */
function isScalar(words: readonly string[], headers: Headers, depth = 0): boolean {
  const expanded = withExpansions(words, headers);
  if (depth > 8 || expanded.some((word) => MAY_BE_ANYTHING.test(word))) return false;
  if (words.includes("*")) return true;
  if (expanded.some((word) => MAY_BE_WIDER.test(word))) return false;
  return words.some((word) => {
    const texts = [...(headers.textsOf("typedef", word) ?? [])];
    const others = (text: string): string[] => tokensOf(text).filter((one) => one !== word);
    return (
      INTEGER.test(word) ||
      (texts.length > 0 && texts.every((text) => isScalar(others(text), headers, depth + 1)))
    );
  });
}

/** Whether the headers declare a function of `count` integers and pointers, under its own name. */
function takesScalars(name: string, count: number, headers: Headers): boolean {
  const conventions = [...(headers.declarations.get("calling convention")?.keys() ?? [])];
  if (headers.textsOf("inline function", name) || OTHER_CONVENTION.test(conventions.join()))
    return false;
  const declarations = headers.placed
    .flatMap(({ kind, text }) =>
      kind === "declaration" && text.includes(name) ? [tokensOf(text)] : [],
    )
    .filter((words) => words.includes(name));
  const isPlain = (words: string[]): boolean => {
    const open = words.indexOf("(", words.indexOf(name));
    // A macro may wrap the list, as in `f OF((int x))`.
    const parameters = itemsIn(words, words[open + 1] === "(" ? open + 1 : open);
    const types = [words.slice(0, words.indexOf(name)), ...parameters];
    const isRenamed = words.some((word) => /^_*asm_*$/.test(word));
    return (
      parameters.length === count && !isRenamed && types.every((type) => isScalar(type, headers))
    );
  };
  return declarations.length > 0 && declarations.every(isPlain);
}

/**
 * The functions that get `string` from a macro with this text, under each name that they may have.
 * Undefined unless the macro is one such call and nothing else.
 */
export function receiversOf(
  string: string,
  text: string,
  headers: Headers,
): StringArgument[] | undefined {
  const words = tokensOf(text);
  const call = words.slice(words[0] === "(" ? closing(words, 0) + 1 : 0);
  const [name, bracket] = call;
  if (bracket !== "(" || closing(call, 1) !== call.length - 1 || words.includes("__VA_ARGS__"))
    return undefined;
  const items = itemsIn(call, 1);
  const position = items.findIndex((item) => item.join() === string);
  const aliases = [...(headers.textsOf("macro", name) ?? [])];
  const isPlain =
    position >= 0 &&
    words.filter((word) => word === string || word === name).length === 2 &&
    aliases.every((alias) => isName(alias) && !alias.includes(" ")) &&
    takesScalars(name, items.length, headers);
  return isPlain ? [name, ...aliases].map((symbol) => ({ symbol, position })) : undefined;
}
