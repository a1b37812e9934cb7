import { FAILURE_NOTE, readLogTail } from "./build-log.ts";
import { failureLine } from "./failure-line.ts";
import { logLines, severityOf } from "./parse-log.ts";

export interface ExcerptLine {
  /** Counted from the start of the part read, which is the whole of all but huge logs. */
  readonly number: number;
  readonly text: string;
  readonly isError: boolean;
}

const PHASE_START = /^==> .*Executing phase/;
const MOST_BYTES = 16 << 20;
const LONGEST_LINE = 400;
const MOST_ERRORS = 5;
const LINES_BEFORE = 2;
const LINES_AFTER = 4;
const LAST_LINES = 6;
const LAST_LINES_WITHOUT_ERRORS = 20;

const isError = (line: string): boolean => severityOf(line) === "error";

/** The lines that explain a failure: the errors from its cause on, and the log's end. */
export function excerptOf(log: string): ExcerptLine[] {
  const lines = logLines(log);
  const start = Math.max(
    0,
    lines.findLastIndex((line) => PHASE_START.test(line)),
  );

  const shown = new Set<number>();
  const show = (from: number, to: number): void => {
    for (let index = Math.max(from, start); index <= to && index < lines.length; index++) {
      shown.add(index);
    }
  };
  let errors = 0;
  const cause = failureLine(lines, start) ?? start;
  for (let index = cause; index < lines.length && errors < MOST_ERRORS; index++) {
    if (!isError(lines[index])) continue;
    show(index - LINES_BEFORE, index + LINES_AFTER);
    errors++;
  }
  show(lines.length - (errors > 0 ? LAST_LINES : LAST_LINES_WITHOUT_ERRORS), lines.length);
  return [...shown]
    .sort((a, b) => a - b)
    .map((index) => {
      const line = lines[index];
      const text = line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}...` : line;
      return { number: index + 1, text, isError: isError(line) };
    });
}

export function excerptOfFile(path: string): ExcerptLine[] {
  // The reader has just been shown the last note as the error's message.
  const [text] = readLogTail(path, MOST_BYTES).split(`==> ${FAILURE_NOTE}`);
  return text.trim() === "" ? [] : excerptOf(text);
}
