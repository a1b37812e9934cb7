import { failureLine } from "../build/failure-line.ts";
import type { BuildRecord } from "./records.ts";

export interface FailureCause {
  readonly phase: string;
  /** The line that best explains it. */
  readonly cause: string;
  /** That line without what differs from build to build, so that like failures group together. */
  readonly failure: string;
}

/** A path in a padded store takes several hundred characters before the message starts. */
const LONGEST_CAUSE = 1000;
const LONGEST_FAILURE = 300;

/** What Slurm writes into the log of a job that it ends, as in "*** JOB 7 ON n1 CANCELLED AT … ***". */
const JOB_ENDED = /^.*\bslurmstepd\b.*\*\*\* JOB \d+ ON \S+ (CANCELLED) AT \S+(.*) \*\*\*$/;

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
    .replace(JOB_ENDED, "JOB $1$2")
    .replace(/^(\S*\/)?ld(\.\w+)?: /, "")
    .replace(/^\S+:(\d+(:\d+)?|\(\S+\)): /, "")
    .replace(/^(CMake Error) at \S+/, "$1")
    .replace(/(?<![\w:/.])\/(?:[^\s/]+\/){2,}/g, "…/")
    .replace(/\b([a-z2-7]{32}|[\da-f]{40,})\b/g, "…");

export function failureCause({ phases, diagnostics, log, error }: BuildRecord): FailureCause {
  const phase = phases.findLast(({ status }) => status === "failed");
  // A step that is no phase of the recipe has no part of the log, and its error says it all.
  const start = phase?.line ?? (error ? Infinity : 0);
  const lines =
    log?.split("\n") ?? diagnostics.filter(({ line }) => line >= start).map(({ text }) => text);
  const index = failureLine(lines, log === undefined ? 0 : start);
  const logged = index !== undefined && sentenceAt(lines, index);
  const ended = lines.findLast((line) => JOB_ENDED.test(line));
  const whole =
    ended || logged || sentenceAt(error?.split("\n") ?? [], 0) || "No error was reported.";
  const cause = whole.slice(0, LONGEST_CAUSE);
  return {
    phase: phase?.name ?? "unknown",
    cause,
    failure: generalized(cause).slice(0, LONGEST_FAILURE),
  };
}
