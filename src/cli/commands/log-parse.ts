import { resolve } from "node:path";
import { logLines, parseLog, type LogEvent, type Severity } from "../../build/parse-log.ts";
import { readLog } from "../../build/read-log.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../parser/command.ts";
import { jsonOption } from "../options/json.ts";
import type { Terminal } from "../output/terminal.ts";

const STANDARD_INPUT = 0;
const ignored = { type: "integer", help: "Has no effect", unsupported: "warn" } as const;

function severitiesFrom(text = "errors"): Severity[] {
  const words = text.split(",").map((word) => word.trim());
  const unknown = words.find((word) => word !== "errors" && word !== "warnings");
  if (unknown !== undefined)
    throw usageError(`--show cannot be "${unknown}".`, "Use errors, warnings or errors,warnings.");
  return (["error", "warning"] as const).filter((severity) => words.includes(`${severity}s`));
}

/** Ranges of line numbers, with those that touch joined. */
function joined(ranges: (readonly [number, number])[]): [first: number, last: number][] {
  const blocks: [number, number][] = [];
  for (const [first, last] of ranges.sort((a, b) => a[0] - b[0])) {
    const previous = blocks.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else blocks.push([first, last]);
  }
  return blocks;
}

function printBlocks(
  terminal: Terminal,
  lines: readonly string[],
  events: readonly LogEvent[],
  around: number,
  tail: number,
): void {
  const severities = new Map(events.map(({ line, severity }) => [line, severity]));
  const ranges = events.map(
    ({ line }) => [Math.max(1, line - around), Math.min(lines.length, line + around)] as const,
  );
  if (tail > 0 && lines.length > 0)
    ranges.push([Math.max(1, lines.length - tail + 1), lines.length]);
  for (const [first, last] of joined(ranges)) {
    const block = lines.slice(first - 1, last).map((text, index) => {
      const severity = severities.get(first + index);
      return severity
        ? terminal.paint(severity === "error" ? "red" : "yellow", `> ${text}`)
        : `  ${text}`;
    });
    terminal.print(
      [terminal.paint("cyan", `-- lines ${first} to ${last} --`), ...block].join("\n"),
    );
  }
}

export default defineCommand({
  summary: "Pick the errors and warnings out of a build log",
  group: "Build and install",
  arguments: "FILE",
  description: "FILE may be compressed with gzip, and - is standard input.",
  options: {
    show: {
      type: "string",
      value: "KINDS",
      help: "errors (the default), warnings or errors,warnings",
    },
    context: { type: "integer", short: "c", value: "N", help: "Show N lines around each (3)" },
    tail: { type: "integer", short: "t", value: "N", help: "Show the last N lines too" },
    ...jsonOption,
    profile: { type: "boolean", short: "p", help: "Time the patterns", unsupported: "refuse" },
    width: { ...ignored, short: "w" },
    jobs: { ...ignored, short: "j" },
  },
  examples: ["tspack log-parse --show errors,warnings spack-build-out.txt"],
  run({ positionals: [file], options }, { terminal, workingDirectory }) {
    const shown = severitiesFrom(options.show);
    const log = readLog(file === "-" ? STANDARD_INPUT : resolve(workingDirectory, file));
    const events = parseLog(log).filter(({ severity }) => shown.includes(severity));
    if (options.json) return terminal.printJson(events);
    for (const kind of shown)
      terminal.print(`${events.filter(({ severity }) => severity === kind).length} ${kind}s`);
    printBlocks(terminal, logLines(log), events, options.context ?? 3, options.tail ?? 0);
  },
});
