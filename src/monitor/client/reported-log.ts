import { existsSync } from "node:fs";
import { failureLine } from "../../build/failure-line.ts";
import { logLines, parseLog } from "../../build/parse-log.ts";
import { readLogBytes } from "../../build/read-log.ts";
import { messageOf, type Warn } from "../../system/errors.ts";
import type { BuildRecord, Diagnostic, Phase } from "../records.ts";
import type { Redact } from "../../build/secret-variables.ts";

const HEAD_BYTES = 1 << 20;
const TAIL_BYTES = 3 << 20;
const MOST_OF_A_SEVERITY = 200;
const LONGEST_DIAGNOSTIC = 1000;
const NEWLINE = 10;

/** The start says how a build was set up, and the end how it failed. Cuts fall between lines. */
function shortened(bytes: Buffer): string {
  if (bytes.length <= HEAD_BYTES + TAIL_BYTES) return bytes.toString();
  const headEnd = bytes.lastIndexOf(NEWLINE, HEAD_BYTES) + 1;
  const tailStart = bytes.indexOf(NEWLINE, bytes.length - TAIL_BYTES) + 1 || bytes.length;
  const gap = `==> ${tailStart - headEnd} bytes of this log were not reported\n`;
  return bytes.toString("utf8", 0, headEnd) + gap + bytes.toString("utf8", tailStart);
}

function diagnosticsOf(log: string, causeLine: number): Diagnostic[] {
  const events = parseLog(log);
  const errors = events.filter(({ severity }) => severity === "error");
  // Errors that the build survived must not crowd out the one that stopped it.
  const kept = [
    ...[
      ...errors.filter(({ line }) => line >= causeLine),
      ...errors.filter(({ line }) => line < causeLine),
    ].slice(0, MOST_OF_A_SEVERITY),
    ...events.filter(({ severity }) => severity === "warning").slice(0, MOST_OF_A_SEVERITY),
  ];
  return kept
    .sort((a, b) => a.line - b.line)
    .map((event) => ({ ...event, text: event.text.slice(0, LONGEST_DIAGNOSTIC) }));
}

/** A finished build's log as plain text, what is in it, and where each phase starts. */
export function reportedLog(
  path: string | undefined,
  phases: readonly Phase[],
  redact: Redact,
  warn: Warn,
): Pick<BuildRecord, "log" | "whyNoLog" | "diagnostics" | "phases"> {
  const without = { phases: [...phases], diagnostics: [] };
  if (!path || !existsSync(path)) return without;
  try {
    const lines = logLines(redact(shortened(readLogBytes(path))));
    const located = phases.map((phase) => {
      const start = `Executing phase: '${phase.name}'`;
      const index = lines.findIndex((line) => line.startsWith("==> ") && line.endsWith(start));
      return index < 0 ? phase : { ...phase, line: index + 1 };
    });
    const log = lines.join("\n");
    const cause = failureLine(lines, located.at(-1)?.line ?? 0) ?? 0;
    return { log, phases: located, diagnostics: diagnosticsOf(log, cause + 1) };
  } catch (error) {
    warn(`The monitor gets no log. ${messageOf(error)}`);
    return { ...without, whyNoLog: redact(`Its log could not be read: ${messageOf(error)}`) };
  }
}
