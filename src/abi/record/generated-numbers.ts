/*
 * A script can learn a release from a header, from pkg-config or from the spec, and no compiler
 * sees it do that. But the number then stands in an option or in a file that the build wrote.
 */

const NUMBER = /(?<![\w.])(0x[\da-f]+|\d+(?:\.\d+)*)(?:[ul]*|_\w+)(?![\w.])/gi;
const DEFINED = /^[ \t]*#[ \t]*define[ \t]+(\w+)|\b(?:const|parameter)[^=]{0,200}?\b(\w+)\s*=/i;
const RELEASE_WORDS = /^((VERSION|VER|MAJOR|MINOR|MICRO|PATCH|REVISION|RELEASE)(_|$))+$/i;
/** Those in which a number's parts are commonly joined, as in 10207 or 0x010207 for 1.2.7. */
const BASES = [10, 16, 100, 256, 1000];

const numbersIn = (text: string): string[] =>
  Array.from(text.matchAll(NUMBER), ([, digits]) =>
    digits.includes(".") ? digits : String(BigInt(digits)),
  );

/** As LOG4C_MICRO_VERSION is for log4c. APP_ZLIB_MINOR is not for app. */
function isOwnRelease(defined: string, name: string): boolean {
  const start = [`${name.replaceAll("-", "_")}_`.toUpperCase(), "PACKAGE_"].find((one) =>
    defined.toUpperCase().startsWith(one),
  );
  return start !== undefined && RELEASE_WORDS.test(defined.slice(start.length));
}

/**
 * Each number in a text that the build of the package `name` generated, but for those of its own
 * release. Every program has a 0 and a 1, so they come with the name that they define.
 */
export function* generatedNumbers(
  text: string,
  name: string,
): Generator<[number: string, defined?: string]> {
  for (const line of text.split("\n")) {
    const [, macro, defined = macro] = DEFINED.exec(line) ?? [];
    if (defined && isOwnRelease(defined, name)) continue;
    for (const number of numbersIn(line)) {
      if (number !== "0" && number !== "1") yield [number];
      else if (defined) yield [number, defined];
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
