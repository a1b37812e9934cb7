import { existsSync } from "node:fs";

/** The path that a `file:` URL or a plain path stands for. Undefined for any other URL. */
export function localPathOf(url: string): string | undefined {
  if (!/^[a-z][a-z\d+.-]*:\/\/|^file:/i.test(url)) return url;
  if (!/^file:/i.test(url)) return undefined;
  // People write paths after file:// without escaping them.
  const literal = url.replace(/^file:(\/\/(localhost(?=\/))?)?/i, "");
  return existsSync(literal)
    ? literal
    : process.getBuiltinModule("node:querystring").unescape(literal);
}
