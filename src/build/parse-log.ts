/* Finds the errors and warnings in what compilers and build tools print. */
import { stripVTControlCharacters } from "node:util";

export type Severity = "error" | "warning";

export interface LogEvent {
  readonly severity: Severity;
  /** In `logLines`, from 1. */
  readonly line: number;
  readonly text: string;
  /** The place in the sources that the message names. */
  readonly source?: { readonly file: string; readonly line: number };
}

const ERRORS = [
  /(^|[\s:])(fatal |internal compiler )?error( #?\w*\d+|\[\w+\])?:/i,
  /^(CMake Error|FAILED:|Traceback \(most recent|\w+(Error|Exception): |\[ERROR\] )/,
  /undefined reference to|multiple definition of|ld: cannot find/,
  /: (command )?not found$|Segmentation fault|No space left on device|Killed signal/,
  /^\S*make(\[\d+\])?: \*\*\* (?!Waiting|.*\(ignored\))/,
  /^\S+:\d+: \*\*\* |^(NVC\+\+|NVFORTRAN|PGF90)-[SF]-/,
];
const WARNINGS = [
  /(^|[\s:])warning( #?\w*\d+(-D)?|\[\w+\])?:/i,
  /^(CMake (Deprecation )?Warning|\[WARNING\] |(NVC\+\+|NVFORTRAN|PGF90)-W-)|\b\w+Warning: /,
];
/** Probes, tspack's own notes, and the lines of code that a compiler quotes. */
const HARMLESS = /^(checking |==> (?!Error:|Warning:)|\s*\d+ \| |\s*except \w)/;
const SOURCE = /^(?:CMake [A-Za-z ()]+ at )?([^\s:(]+)[:(](\d+)[:,) ]/;
/** Link commands run to megabytes, and no message starts that far into a line. */
const EXAMINED_LENGTH = 2000;

/** A log as its reader would have seen it on a terminal. */
export function logLines(log: string): string[] {
  if (log === "") return [];
  return (
    stripVTControlCharacters(log)
      .trimEnd()
      .split("\n")
      // A progress bar redraws its line; only the last state was meant to be read.
      .map((line) => line.trimEnd().split("\r").at(-1) ?? "")
  );
}

export function severityOf(line: string): Severity | undefined {
  const start = line.slice(0, EXAMINED_LENGTH);
  if (HARMLESS.test(start)) return undefined;
  const first = (patterns: RegExp[]): number =>
    Math.min(...patterns.map((pattern) => pattern.exec(start)?.index ?? Infinity));
  // A message may quote the other word, as in: warning: unused text "error: no input".
  const [error, warning] = [first(ERRORS), first(WARNINGS)];
  return warning < error ? "warning" : error < Infinity ? "error" : undefined;
}

export function sourceOf(line: string): LogEvent["source"] {
  const place = SOURCE.exec(line);
  return place ? { file: place[1], line: Number(place[2]) } : undefined;
}

export function parseLog(log: string): LogEvent[] {
  return logLines(log).flatMap((text, index) => {
    const severity = severityOf(text);
    if (!severity) return [];
    return { severity, line: index + 1, text, source: sourceOf(text) };
  });
}
