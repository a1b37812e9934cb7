/** A regular expression as Python spells it, optionally between two anchors. */
export function fromPythonPattern(pattern: string, before = "", after = ""): RegExp {
  const [, flags = "", body] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern) ?? [];
  const source = body.replaceAll("(?P<", "(?<").replaceAll("\\A", "^").replaceAll("\\Z", "$");
  return new RegExp(`${before}(?:${source})${after}`, flags);
}

/** The text from which `fromPythonPattern` makes the same expression. */
export function toPythonPattern({ source, flags }: RegExp): string {
  const kept = flags.replace(/[^ims]/g, "");
  return kept ? `(?${kept})${source}` : source;
}
