/* Every release changes the macros that number it. That matters only if a program checks them. */
import { readFileSync } from "node:fs";
import type { BinaryFile } from "../../elf/binary-files.ts";
import type { Binary } from "../../elf/binary.ts";
import { SEGMENT, withElf } from "../../elf/elf-file.ts";
import { unknown, type Evidence } from "../prediction.ts";
import { tokensOf } from "./header-tokens.ts";
import type { HeaderKind, Headers, PlacedDeclaration } from "./headers.ts";
import { sourceNameOf } from "./symbol-names.ts";

const RELEASE_WORD =
  /(^|_)(VER(S|SION|NUM)?|PATCH(_?LEVEL)?|REVISION|DATE|COPYRIGHT|PACKAGE_STRING)(_|$)/i;
const RELEASE_PART = /(MAJOR|MINOR|MICRO|RELEASE)_*$/i;
const VERSION_IN_NAME = /[Vv]ersion|VERSION|(^|_)(vers?|major|minor|release|revision|abi)(_|$|num)/;
/** Smaller numbers are in all code. */
const SMALLEST_TELLING = 100;
const X86_64 = 62;
const EXECUTABLE = 1;

/** Whether a name only says which release this is. X_MAJOR does beside X_MINOR; ROW_MAJOR does not. */
export function namesRelease(kind: HeaderKind, name: string, headers: Headers): boolean {
  if ((kind !== "macro" && kind !== "constant") || /ABI|SO_?VERSION/i.test(name)) return false;
  const sibling = (part: string): string => name.replace(/MAJOR|MINOR|MICRO|RELEASE/, part);
  const hasSiblings = ["MAJOR", "MINOR"].every((part) => headers.textsOf(kind, sibling(part)));
  return RELEASE_WORD.test(name) || (RELEASE_PART.test(name) && hasSiblings);
}

/** The macros and constants that changed with the release, and the macros that are made of them. */
function changedNumbers(old: Headers, next: Headers): Map<string, PlacedDeclaration> {
  const values = old.placed.filter(({ kind }) => kind === "macro" || kind === "constant");
  const changed = new Map(
    values
      .filter(
        ({ kind, name, text }) =>
          namesRelease(kind, name, old) && !next.textsOf(kind, name)?.has(text),
      )
      .map((one) => [one.name, one]),
  );
  for (const name of changed.keys()) {
    for (const one of values)
      if (one.text.includes(name) && tokensOf(one.text).includes(name))
        changed.set(one.name, changed.get(one.name) ?? one);
  }
  return changed;
}

/** The ways in which code can hold a number, as far as they are rare enough to tell anything. */
function encodingsOf(number: number, { machine, bigEndian }: Binary): Buffer[] {
  const word = Buffer.alloc(4);
  word[bigEndian ? "writeUInt32BE" : "writeUInt32LE"](number);
  // Other machines cut a number up, so any code may hold it.
  if (machine !== X86_64) return [Buffer.alloc(0)];
  if (number >= SMALLEST_TELLING) return [word];
  // A move to a register that takes an argument, or a comparison with a result.
  const moves = [0xb9, 0xba, 0xbe, 0xbf].map((opcode) => Buffer.concat([Buffer.of(opcode), word]));
  return [...moves, Buffer.of(0x83, 0xf8, number)];
}

/** Whether a file holds the string, or its code the number, that a macro or constant stands for. */
function holdsValue({ binary }: BinaryFile, { name, text }: PlacedDeclaration): boolean {
  const value = text.replace(/^.*= |[() ]+$|^[() ]+/g, "");
  if (/^"[^"\\]+"$/.test(value))
    return readFileSync(binary.path).includes(`${value.slice(1, -1)}\0`);
  const number = Number(value.replace(/[ul]+$/i, "") || NaN);
  const isPart =
    number < SMALLEST_TELLING &&
    !/VER(S|SION|NUM)?_*$/i.test(name.replace(/(MAJOR|MINOR|MICRO|PATCH).*/i, "part"));
  if (!Number.isInteger(number) || number < 0 || number >= 2 ** 32 || isPart) return false;
  const encodings = encodingsOf(number, binary);
  const isInCode = withElf(binary.path, (elf) =>
    elf.segments
      .filter(({ type, flags }) => type === SEGMENT.load && flags & EXECUTABLE)
      .map((segment) => elf.read(segment))
      .some((code) => encodings.some((bytes) => code.includes(bytes))),
  );
  return isInCode ?? false;
}

/** HDF5, for one, ends a program that was compiled with the numbers of another release. */
export function compareReleaseNumbers(
  old: Headers,
  next: Headers,
  symbols: readonly string[],
  users: readonly BinaryFile[],
): Evidence[] {
  const changed = changedNumbers(old, next);
  if (changed.size === 0) return [];
  const used = new Set(symbols.map((symbol) => sourceNameOf(symbol)?.name));
  const finding = (name: string, how: string): Evidence[] => [
    unknown("changed-header", `The release number ${name} changed, and ${how}.`),
  ];
  const [first] = changed.keys();
  const isVersionWord = (word: string): boolean =>
    VERSION_IN_NAME.test(word) && !old.textsOf("macro", word);
  // Then it is known which number it gets: libjpeg's is that of its interface, and seldom changes.
  const getsNumberFromMacro = (symbol: string): boolean =>
    old.placed.some(({ kind, text }) => {
      const words = kind === "macro" && text.includes(symbol) ? tokensOf(text) : [];
      return (
        words.includes(symbol) &&
        words.some((word) => old.textsOf("macro", word) && namesRelease("macro", word, old))
      );
    });
  for (const { kind, name, text, exact } of old.placed) {
    const words = tokensOf(text);
    const symbol = words.find((word) => used.has(word));
    if (
      symbol &&
      kind === "declaration" &&
      words.some(isVersionWord) &&
      !getsNumberFromMacro(symbol)
    )
      return finding(first, `the consumer may check it through ${symbol}`);
    const number = tokensOf(exact).find((word) => word !== name && changed.has(word));
    if (number === undefined) continue;
    if (symbol) return finding(number, `${symbol} may check it`);
    if (name !== "" && !changed.has(name))
      return finding(number, `the ${kind} ${name} depends on it`);
  }
  for (const value of changed.values()) {
    const user = users.find((one) => holdsValue(one, value));
    if (user) return finding(value.name, `${user.binary.path} may hold the old one`);
  }
  return [];
}
