import { wrapWords } from "../../system/wrap-words.ts";
import {
  commentText,
  identifier,
  luaString,
  luaText,
  tclString,
  tclText,
  tclWord,
} from "../quoting.ts";
import { interpolate } from "./python-values.ts";

const ofText =
  (change: (text: string) => string) =>
  (value: unknown): string =>
    change(String(value));

/** Ours for quoting, then those that Spack adds to Jinja, then Jinja's that nunjucks lacks. */
export const FILTERS: Readonly<Record<string, (...values: never[]) => unknown>> = {
  lua_string: ofText(luaString),
  lua_text: ofText(luaText),
  tcl_string: ofText(tclString),
  tcl_text: ofText(tclText),
  tcl_word: ofText(tclWord),
  comment: ofText(commentText),
  identifier: ofText(identifier),

  textwrap: (text: unknown, width?: number) => wrapWords(String(text), width),
  prepend_to_line: (lines: string[], start: string) => lines.map((line) => start + line),
  join: (lines: unknown[], separator = "\n") => lines.join(separator),
  quote: (lines: string[]) => lines.map((line) => `"${line}"`),
  curly_quote: (lines: string[]) => lines.map(tclText),

  wordwrap: (text: string, width = 79, _breakWords?: boolean, separator = "\n") =>
    wrapWords(String(text), width).join(separator),
  format: (text: string, ...values: unknown[]) => interpolate(text, values),
  count: (items: unknown[]) => items.length,
  unique: (items: unknown[]) => [...new Set(items)],
  tojson: (value: unknown) => JSON.stringify(value),
  map: (items: Record<string, unknown>[], { attribute }: { attribute: string }) =>
    items.map((item) => item[attribute]),
  // Nunjucks would take a version or a prefix for something other than text.
  upper: ofText((text) => text.toUpperCase()),
  lower: ofText((text) => text.toLowerCase()),
  trim: ofText((text) => text.trim()),
  replace: (text: unknown, old: string, value: string) => String(text).split(old).join(value),
};
