import { TspackError } from "../system/errors.ts";
import { quoteValue, readQuoted } from "./quoting.ts";
import { SpecParser, type ParseOptions } from "./spec-parser.ts";
import { Spec } from "./spec.ts";

/** Parses exactly one spec. The empty text gives the spec that everything satisfies. */
export function parseSpec(text: string): Spec {
  return new SpecParser(text, Spec).readOnlySpec();
}

/** Parses any number of specs: a new one starts at each name that has no `^` or `%` before it. */
export function parseSpecs(text: string, options?: ParseOptions): Spec[] {
  const parser = new SpecParser(text, Spec, options);
  const specs: Spec[] = [];
  while (parser.peek() !== "") specs.push(parser.readSpec());
  return specs;
}

/** Restores the quotes that a shell took from `cflags="-O2 -g"`. */
function requote(word: string): string {
  const [, key, value] = /^(\w[\w.-]*:?==?)(.*)$/s.exec(word) ?? [];
  if (key === undefined) return word;
  const isQuoted = /^["']/.test(value) && readQuoted(value, 0)?.end === value.length;
  return isQuoted ? word : key + quoteValue(value);
}

/** Parses the words of a command line. A word that starts with `name=` is one value. */
export function parseSpecArguments(words: readonly string[], options?: ParseOptions): Spec[] {
  let inBrackets = false;
  const texts = words.map((word) => {
    const text = inBrackets && word.includes("]") ? word : requote(word);
    const closing = word.lastIndexOf("]");
    if (text === word)
      inBrackets = (inBrackets && closing < 0) || /[\^%]\[/.test(word.slice(closing + 1));
    return text;
  });
  const specs = parseSpecs(texts.join(" "), options);
  specs.forEach(requireVersions);
  return specs;
}

/** Published recipes have ranges such as `@3:2`, so only what a user types is refused for one. */
function requireVersions({ versions, edges }: Spec): void {
  if (versions.ranges.some(({ start, limit }) => start === limit)) {
    throw new TspackError("INVALID_VERSION", `${versions} is an empty version range.`, {
      hint: "Write the older version first.",
    });
  }
  for (const edge of edges) requireVersions(edge.spec);
}
