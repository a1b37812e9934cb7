import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Variables } from "../../shell/modification.ts";
import { TspackError } from "../../system/errors.ts";
import { captureProcess } from "../../system/process.ts";
import { unknown, unsafe, type Evidence } from "../prediction.ts";
import { namesPattern } from "./names-pattern.ts";

/** Bits of its exit status. Those of a signal are set from 128 on. */
const STATUS = { failure: 1 | 2 | 128 };
const DETAIL_LINES = 24;
const OPTIONS = [
  // A suppression file of the user or the system could hide a change.
  "--no-default-suppression",
  "--fail-no-debug-info",
  "--no-added-syms",
  "--changed-fns",
  "--changed-vars",
  "--no-show-locs",
];

export interface Diff {
  readonly original: string;
  readonly replacement: string;
  /** Only changes that these lead to are reported. */
  readonly symbols: readonly string[];
  readonly opaqueTypes: readonly string[];
}

function suppressions({ symbols, opaqueTypes }: Diff): string {
  const used = namesPattern(symbols);
  return [
    ...["function", "variable"].map(
      (kind) => `[suppress_${kind}]\nsymbol_name_not_regexp = ${used}`,
    ),
    ...opaqueTypes.flatMap((name) =>
      /^[\w:]+$/.test(name) ? `[suppress_type]\nname = ${name}` : [],
    ),
    "",
  ].join("\n");
}

/** abidiff takes `const` behind a pointer for a change, though no code depends on it. */
function isOnlyQualifiers(lines: readonly string[]): boolean {
  const bare = (type: string): string =>
    type.replace(/\b(const|volatile|restrict|struct|class|union|enum|typedef)\b|\s/g, "");
  const findings = lines.filter((line) => !/:$|size hasn't changed$/.test(line));
  return (
    findings.length > 0 &&
    findings.every((line) => {
      const [, was, is] = /entity changed from '(.*)' to '(.*)'$/.exec(line) ?? [];
      return was !== undefined && bare(was) === bare(is);
    })
  );
}

function changesIn(report: string): Evidence[] {
  const changes = [...report.matchAll(/^ {2}\[C\] (.*)\n((?: {4}.*\n)*)/gm)].flatMap(
    ([, heading, body]) => {
      const subject = /'(?:function |method )?(.*?)'/.exec(heading)?.[1] ?? heading;
      const lines = body.split("\n").flatMap((line) => line.slice(4) || []);
      if (isOnlyQualifiers(lines)) return [];
      const details =
        lines.length > DETAIL_LINES ? [...lines.slice(0, DETAIL_LINES), "..."] : lines;
      return unsafe("changed-type", `${subject} changed, says abidiff:`, details);
    },
  );
  // A change is explained only under the first symbol that leads to it.
  return /^ {4}\S/m.test(report) ? changes.filter(({ details }) => details) : changes;
}

/** The changes that abidiff finds, or the reason why it could not look. */
export async function runAbidiff(diff: Diff, variables: Variables): Promise<Evidence[]> {
  const directory = mkdtempSync(join(tmpdir(), "tspack-abi-"));
  try {
    const file = join(directory, "used.abignore");
    writeFileSync(file, suppressions(diff));
    const { status, stdout, stderr } = await captureProcess(
      "abidiff",
      [...OPTIONS, "--suppressions", file, diff.original, diff.replacement],
      // It would ask those servers for missing debug information.
      { variables: { ...variables, DEBUGINFOD_URLS: undefined }, allowFailure: true },
    );
    if (!(status & STATUS.failure)) return changesIn(stdout);
    const said = stderr.trim().split("\n").filter(Boolean).slice(-3);
    return [
      unknown("not-checked", `abidiff failed with status ${status} on ${diff.replacement}.`, said),
    ];
  } catch (error) {
    if (!(error instanceof TspackError) || error.code !== "PROGRAM_NOT_FOUND") throw error;
    return [unknown("not-checked", "abidiff is not on PATH. Debian has it in abigail-tools.")];
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
