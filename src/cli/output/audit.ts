import { CHECKS, type CheckGroup, type Finding } from "../../packaging/audit/finding.ts";
import { countOf } from "../../system/count-of.ts";
import { formatLocation } from "../../system/errors.ts";
import type { Terminal } from "./terminal.ts";

function printCheck(terminal: Terminal, tag: string, findings: readonly Finding[]): void {
  const errors = findings.filter(({ severity }) => severity === "error");
  const warnings = findings.filter(({ severity }) => severity === "warning");
  const verdict =
    errors.length > 0
      ? terminal.paint("red", `${countOf(errors.length, "issue")} found`)
      : terminal.paint("green", "passed");
  terminal.print(
    `${tag}: ${verdict}${warnings.length > 0 ? `, with ${countOf(warnings.length, "warning")}` : ""}`,
  );
  const width = String(findings.length).length;
  [...errors, ...warnings].forEach(({ severity, package: name, message, hint, source }, index) => {
    const label = severity === "warning" ? terminal.paint("yellow", "warning: ") : "";
    const first = `${String(index + 1).padStart(width)}. ${label}${name ? `${name}: ` : ""}${message}`;
    const lines = [first, hint, source && formatLocation(source)].filter(
      (line) => line !== undefined,
    );
    terminal.print(lines.join("\n").replaceAll("\n", `\n${" ".repeat(width + 2)}`));
  });
}

/** Prints the findings of the checks in `groups`, and returns the exit status. */
export function reportAudit(
  terminal: Terminal,
  groups: readonly CheckGroup[],
  all: readonly Finding[],
  { json, strict }: { readonly json: boolean; readonly strict: boolean },
): number {
  // A loop or a `with` block makes one line say the same thing many times.
  const findings = [
    ...new Map(all.map((finding) => [JSON.stringify(finding), finding])).values(),
  ].map((finding): Finding => (strict ? { ...finding, severity: "error" } : finding));
  if (json) terminal.printJson(findings);
  // With a config that cannot be read, no other check has run.
  const isCutShort = findings.some(({ check }) => check === "CFG-FILES");
  const tags = isCutShort ? ["CFG-FILES"] : groups.flatMap((group) => Object.keys(CHECKS[group]));
  for (const tag of json ? [] : tags) {
    printCheck(
      terminal,
      tag,
      findings.filter(({ check }) => check === tag),
    );
  }
  return findings.some(({ severity }) => severity === "error") ? 1 : 0;
}
