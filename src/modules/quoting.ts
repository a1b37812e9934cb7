/* Literals that stand for exactly their text. Where Spack's plain spelling is safe, it is used. */

const CONTROL = /[^ -~\u0080-\uffff]/;

const code = (character: string, radix: number): string =>
  character.charCodeAt(0).toString(radix).padStart(3, "0");

export function luaString(text: string): string {
  const escaped = text.replace(/["\\]|[^ -~\u0080-\uffff]/g, (character) =>
    CONTROL.test(character) ? `\\${code(character, 10)}` : `\\${character}`,
  );
  return `"${escaped}"`;
}

/** Prose, which may have several lines, in long brackets if they can hold it. */
export function luaText(text: string): string {
  const fits = !/\]\]|\[\[|\]$|^\n/.test(text) && !CONTROL.test(text.replaceAll("\n", ""));
  return fits ? `[[${text}]]` : luaString(text);
}

/** Also safe inside the braces of a `proc`, where even a quoted brace counts unless escaped. */
export function tclString(text: string): string {
  if (!/[{}\\]/.test(text) && !CONTROL.test(text)) return `{${text}}`;
  const escaped = text.replace(/["\\$[\]{}]|[^ -~\u0080-\uffff]/g, (character) =>
    CONTROL.test(character) ? `\\${code(character, 8)}` : `\\${character}`,
  );
  return `"${escaped}"`;
}

/** Prose. Lmod translates it to Lua by putting it, as it is, in long brackets of level three. */
export function tclText(text: string): string {
  return tclString(text.replaceAll("]===", "] ==="));
}

/** A name, left bare if it can be. */
export function tclWord(text: string): string {
  return /^[\w/.+@-]+$/.test(text) ? text : tclString(text);
}

/** Text that cannot leave the comment that it is in, nor continue it onto the next line. */
export function commentText(text: string): string {
  return text.replace(/[^ -~\u0080-\uffff]/g, " ").replace(/\\$/, "\\ ");
}

/** Fit for the name of a variable or a family, which `fftw-api` is not. */
export function identifier(text: string): string {
  return text.replace(/\W/g, "_");
}
