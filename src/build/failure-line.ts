/* Which of a log's errors stopped the build. Builds survive many: `-cc probe.c`, `cc probe.c || true`. */
import { basename } from "node:path";
import { FAILURE_NOTE } from "./build-log.ts";
import { severityOf, sourceOf } from "./parse-log.ts";

/** Make's word on a command that failed, as in `make[1]: *** [Makefile:9: a.o] Error 1`. */
const MAKE_VERDICT = /^\S*make(?:\[(\d+)\])?: (\*\*\* )?\[(?:.*: )?(.*)\] /;
/** These say only that something else failed. */
const ECHO = /^(FAILED:|Traceback |collect2: )|linker command failed/;
/** What configure, CMake, Ninja, Automake, libtool and make print as they turn to another command. */
const NEXT_COMMAND =
  /^(checking |\[ *\d+(%|\/\d+)\] | {2}(CC|CXX|FC|F77)(LD)? |libtool: \w+: |[^\s:]+ (.* )?-[co] |\S*make(\[\d+\])?: \*\*\* )/;
const COMPILED_FILE = /\.(c|cc|cpp|cxx|cu|f|f\d\d)$/i;

/** The errors of one command. */
interface Complaint {
  /** Of the first. */
  readonly index: number;
  file?: string;
  isIgnored?: boolean;
}

interface Stop {
  readonly index: number;
  /** Of recursive makes. */
  readonly depth: number;
  readonly complaint: Complaint | undefined;
}

const stemOf = (path: string): string => basename(path).split(".")[0];

/** Parallel jobs print in any order, so the target's name says more than what came last. */
function complaintAbout(target: string, complaints: readonly Complaint[]): Complaint | undefined {
  const isAbout = ({ file }: Complaint): boolean => !!file && stemOf(file) === stemOf(target);
  const standing = complaints.filter(({ isIgnored }) => !isIgnored);
  return standing.find(isAbout) ?? standing.at(-1) ?? complaints.find(isAbout);
}

/** The index of the line that best explains a failure, among those from `start` on. */
export function failureLine(lines: readonly string[], start: number): number | undefined {
  let complaints: Complaint[] = [];
  let current: Complaint | undefined;
  let stops: Stop[] = [];
  let echo: number | undefined;
  for (let index = start; index < lines.length; index++) {
    const line = lines[index];
    if (line.startsWith(`==> ${FAILURE_NOTE}`)) break;
    if (NEXT_COMMAND.test(line)) current = undefined;
    const [, level = "0", isFatal, target] = MAKE_VERDICT.exec(line) ?? [];
    if (target !== undefined) {
      const [depth, complaint] = [Number(level), complaintAbout(target, complaints)];
      if (line.endsWith("(ignored)")) {
        if (complaint) complaint.isIgnored = true;
        stops = stops.filter((stop) => stop.depth <= depth);
        current = undefined;
      } else if (isFatal) {
        stops.push({ index, depth, complaint });
        complaints = [];
      }
    } else if (severityOf(line) === "error") {
      if (ECHO.test(line)) {
        echo = index;
        continue;
      }
      const file = [sourceOf(line)?.file].find((path) => path && COMPILED_FILE.test(path));
      if (!current || (file && current.file && file !== current.file))
        complaints.push((current = { index }));
      current.file ??= file;
    }
  }
  // What a wrapper says between two makes, as CMake's "Command failed", names no source file.
  const blamed = (
    stops.findLast((stop) => stop.complaint?.file) ?? stops.find((stop) => stop.complaint)
  )?.complaint;
  const last = complaints.findLast(({ isIgnored }) => !isIgnored);
  return (blamed ?? last ?? stops.at(0))?.index ?? echo;
}
