import type { BuildRecord } from "./records.ts";

export interface FailureCause {
  readonly phase: string;
  /** The line that best explains it. */
  readonly cause: string;
  /** That line without what differs from build to build, so that like failures group together. */
  readonly failure: string;
}

const LONGEST_CAUSE = 300;
/** These say only that something else failed. */
const ECHO = /^(FAILED:|Traceback |collect2: |\S*make(\[\d+\])?: \*\*\* \[)|linker command failed/;

/** A line that ends in a colon, as CMake's and the solver's do, is a heading for the next. */
function sentenceAt(lines: readonly string[], index: number): string {
  const [line = "", next] = lines
    .slice(index, index + 4)
    .map((text) => text.trim())
    .filter(Boolean);
  return line.endsWith(":") && next ? `${line} ${next}` : line;
}

const generalized = (cause: string): string =>
  cause
    .replace(/^(\S*\/)?ld(\.\w+)?: /, "")
    .replace(/^\S+:(\d+(:\d+)?|\(\S+\)): /, "")
    .replace(/^(CMake Error) at \S+/, "$1")
    .replace(/(?<![\w:/.])\/(?:[^\s/]+\/){2,}/g, "…/")
    .replace(/\b([a-z2-7]{32}|[\da-f]{40,})\b/g, "…");

export function failureCause({ phases, diagnostics, log, error }: BuildRecord): FailureCause {
  const phase = phases.findLast(({ status }) => status === "failed");
  // A step that is no phase of the recipe has no part of the log, and its error says it all.
  const start = phase?.line ?? (error ? Infinity : 0);
  const errors = diagnostics.filter(({ severity, line }) => severity === "error" && line >= start);
  const first = errors.find(({ text }) => !ECHO.test(text)) ?? errors.at(0);
  const logged = first && (sentenceAt(log?.split("\n") ?? [], first.line - 1) || first.text);
  const cause = logged || sentenceAt(error?.split("\n") ?? [], 0) || "No error was reported.";
  return {
    phase: phase?.name ?? "unknown",
    cause: cause.slice(0, LONGEST_CAUSE),
    failure: generalized(cause.slice(0, 4 * LONGEST_CAUSE)).slice(0, LONGEST_CAUSE),
  };
}
