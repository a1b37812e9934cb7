/*
 * A script can learn a release from a header, from pkg-config or from the spec, and no compiler
 * sees it do that. But the number then stands in an option or in a file that the build wrote.
 */
import { withoutComments } from "../headers/header-tokens.ts";

const NUMBER = /(?<![\w.])(0x[\da-f]+|\d+(?:\.\d+)*)(?:[ul]*|_\w+)(?![\w.])/gi;
const DEFINED = /^[ \t]*#[ \t]*define[ \t]+(\w+)|\b(?:const|parameter)[^=]*?(\w+)\s*=/i;
/** Those in which a number's parts are commonly joined, as in 10207 or 0x010207 for 1.2.7. */
const BASES = [10, 16, 100, 256, 1000];

const numbersIn = (text: string): string[] =>
  Array.from(text.matchAll(NUMBER), ([, digits]) =>
    digits.includes(".") ? digits : String(BigInt(digits)),
  );

/** Each number of a generated text. Every program has a 0 and a 1, so they come with the name that they define. */
export function* generatedNumbers(text: string): Generator<[number: string, name?: string]> {
  for (const line of withoutComments(text).split("\n")) {
    for (const number of numbersIn(line)) {
      if (number !== "0" && number !== "1") yield [number];
      else {
        const [, macro, constant] = DEFINED.exec(line) ?? [];
        if (macro ?? constant) yield [number, macro ?? constant];
      }
    }
  }
}

/** 1.2.7 is also 1.2, 7 and 10207, but not the 7 of 1.7.2: so each comes with what it is. */
function formsOf(text: string): string[] {
  const [whole] = /(0x[\da-f]+)|\d+(\.\d+)*/i.exec(/^["\d]/.test(text) ? text : "") ?? [];
  const parts = whole?.split(".").map(BigInt) ?? [];
  return parts.flatMap((part, at) => {
    const start = parts.slice(0, at + 1);
    const joined = BASES.map((base) => start.reduce((sum, one) => sum * BigInt(base) + one));
    return [`part ${at} ${part}`, ...[start.join("."), ...joined].map((one) => `start ${one}`)];
  });
}

/** The numbers that a script could have made of the old values, and would not make of the new. */
export function spellingsOf(old: readonly string[], next: readonly string[]): string[] {
  const kept = new Set(next.flatMap(formsOf));
  return old.flatMap(formsOf).flatMap((form) => (kept.has(form) ? [] : form.split(" ").slice(-1)));
}
