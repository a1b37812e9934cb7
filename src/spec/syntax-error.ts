import { TspackError } from "../system/errors.ts";

/** How much of a long spec is shown on each side of the fault. */
const CONTEXT = 60;

/** An error that shows `text` and underlines it from `start` up to `end`. */
export function specSyntaxError(
  text: string,
  start: number,
  end: number,
  problem: string,
  hint?: string,
): TspackError {
  const from = Math.max(0, start - CONTEXT);
  const to = Math.min(end, start + CONTEXT);
  const before = (from > 0 ? "..." : "") + text.slice(from, start);
  const rest = text.slice(start, to + CONTEXT) + (text.length > to + CONTEXT ? "..." : "");
  const line = (before + rest).replace(/\p{Cc}/gu, " ");
  const underline = " ".repeat([...before].length) + "^".repeat(Math.max(1, to - start));
  const message = `Invalid spec at column ${start + 1}: ${problem}\n  ${line}\n  ${underline}`;
  return new TspackError("SPEC_SYNTAX", message, { hint });
}
