/* Finds an #include whose file only a preprocessor could name, so that a record would miss it. */
import { withoutComments } from "../headers/header-tokens.ts";
import { CONTINUATION, type CompiledFile } from "./compiled-files.ts";

const COMPUTED_INCLUDE = /^[ \t]*#[ \t]*include(?:_next)?[ \t]+(\w.*)/gm;
const DEFINITION = /^[ \t]*#[ \t]*define[ \t]+(\w+)[ \t]+(.*)/gm;

export class PiecedIncludes {
  /** What follows each such #include, with a file that has it. */
  readonly #operands = new Map<string, string>();
  /** Of the macros without parameters, in every branch of an #if. */
  readonly #bodies = new Map<string, Set<string>>();

  add({ path, text }: CompiledFile): void {
    const joined = text.replace(CONTINUATION, "");
    for (const [, name, body] of joined.matchAll(DEFINITION))
      this.#bodies.set(name, (this.#bodies.get(name) ?? new Set<string>()).add(body));
    if (joined.search(COMPUTED_INCLUDE) < 0) return;
    for (const [, operand] of withoutComments(joined).matchAll(COMPUTED_INCLUDE))
      this.#operands.set(operand, path);
  }

  /** The path of a file that has one. */
  find(): string | undefined {
    const texts = new Map(this.#operands);
    for (const [text, path] of texts) {
      const code = withoutComments(text).trim();
      // Between angle brackets, a macro's own words are expanded too.
      const isWhole = /^<.*>$/.test(code)
        ? !code.match(/\w+/g)?.some((word) => this.#bodies.has(word))
        : /^("[^"]*"|\w*)$/.test(code);
      if (!isWhole) return path;
      for (const body of this.#bodies.get(code) ?? []) texts.set(body, path);
    }
    return undefined;
  }
}
