const PLAIN = /^[\w,/.-]+$/;

/**
 * Writes a variant's or flag's value so that the parser reads it back. A backslash is special
 * only in a run that ends at the quote character, so paths and `\"` in macros stay as they are.
 */
export function quoteValue(value: string): string {
  if (PLAIN.test(value)) return value;
  const quote = value.includes("'") ? '"' : "'";
  const escaped = value.replace(/\\+|["']/g, (run, offset: number) => {
    if (run === quote) return `\\${quote}`;
    const atQuote = (value[offset + run.length] ?? quote) === quote;
    return run[0] === "\\" && atQuote ? run + run : run;
  });
  return quote + escaped + quote;
}

/** Reads the quoted value that opens at `start`. Undefined when its quote never closes. */
export function readQuoted(
  text: string,
  start: number,
): { value: string; end: number } | undefined {
  const quote = text[start];
  let value = "";
  for (let from = start + 1; ;) {
    const next = text.indexOf(quote, from);
    if (next < 0) return undefined;
    let backslashes = 0;
    while (text[next - backslashes - 1] === "\\") backslashes++;
    value += text.slice(from, next - Math.ceil(backslashes / 2));
    if (backslashes % 2 === 0) return { value, end: next + 1 };
    value += quote;
    from = next + 1;
  }
}
