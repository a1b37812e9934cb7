import { readQuoted } from "./quoting.ts";
import { specSyntaxError } from "./syntax-error.ts";

const SPACE = /\s+/y;
const BARE_VALUE = /[\w+*.,:=%^~/\\-]+/y;
// Bounded, because it is tried at every slash of the text.
const FILE = /(?:\.|[\w-]*\/)[\w./-]{0,1024}\.(?:json|yaml)/y;
const FILE_ENDING = /\.(?:json|yaml)/g;
const LONGEST_PATH = 1280;

/** A position in the text of a spec. Patterns given to it must be sticky. */
export class Scanner {
  position = 0;
  /** Where the next ending of a file's name is, as last sought. */
  private nextEnding = -1;

  constructor(readonly text: string) {}

  /** Whether the path of a spec file starts here. */
  atFile(): boolean {
    if (this.nextEnding < this.position) {
      FILE_ENDING.lastIndex = this.position;
      this.nextEnding = FILE_ENDING.exec(this.text)?.index ?? Infinity;
    }
    FILE.lastIndex = this.position;
    return this.nextEnding - this.position <= LONGEST_PATH && FILE.test(this.text);
  }

  takeFile(): string | undefined {
    return this.atFile() ? this.take(FILE) : undefined;
  }

  /** Skips white space and returns the next character, or "" at the end. */
  peek(): string {
    const next = this.text.charAt(this.position);
    if (next === "" || (next > " " && next <= "~")) return next;
    this.take(SPACE);
    return this.text.charAt(this.position);
  }

  /** Consumes and returns what `pattern` matches here. */
  take(pattern: RegExp): string | undefined {
    const start = this.position;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.position = pattern.lastIndex;
    return this.text.slice(start, this.position);
  }

  /** Consumes `character` if it comes next, without skipping space. */
  accept(character: string): boolean {
    if (this.text.charAt(this.position) !== character) return false;
    this.position++;
    return true;
  }

  /** Consumes the bare or quoted value of `key`. */
  takeValue(key: string): string {
    const bare = this.take(BARE_VALUE);
    if (bare !== undefined) return bare;
    const start = this.position;
    if (!this.accept('"') && !this.accept("'")) {
      this.fail(start, `${key} needs a value`, "Put no space after '=', and quote unusual values.");
    }
    const quoted = readQuoted(this.text, start);
    if (!quoted) this.fail(start, "this quote is never closed");
    this.position = quoted.end;
    return quoted.value;
  }

  /** Throws an error that underlines from `start` to the current position. */
  fail(start: number, problem: string, hint?: string): never {
    throw specSyntaxError(this.text, start, this.position, problem, hint);
  }
}
