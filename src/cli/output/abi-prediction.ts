import { basename } from "node:path";
import type { ComparedLibrary, Prediction, Verdict } from "../../abi/prediction.ts";
import { countOf } from "../../system/count-of.ts";
import type { Style } from "../../system/paint.ts";
import type { Terminal } from "./terminal.ts";

export const VERDICT_STYLES: Readonly<Record<Verdict, Style>> = {
  safe: "green",
  unknown: "yellow",
  unsafe: "red",
};
const SHOWN_EVIDENCE = 20;

function comparedLine({ original, symbols, depth }: ComparedLibrary): string {
  const used = countOf(symbols, "used symbol");
  const how = {
    identical: "the two files are identical",
    symbols: used,
    headers: `${used}, with types from the headers`,
    types: `${used}, with types from debug information`,
  };
  return `Compared ${basename(original)}: ${how[depth]}.`;
}

/** Prints the verdict on `subject`, then the evidence, then what was compared. */
export function printPrediction(
  terminal: Terminal,
  { verdict, evidence, libraries }: Prediction,
  subject = "the replacement",
): void {
  const { paint } = terminal;
  terminal.status(`${paint(VERDICT_STYLES[verdict], verdict)}: ${subject}`);
  for (const { verdict: weight, message, details = [] } of evidence.slice(0, SHOWN_EVIDENCE)) {
    const mark = paint(VERDICT_STYLES[weight], weight === "unsafe" ? "x" : "?");
    terminal.print(`  ${mark} ${message}`);
    for (const line of details) terminal.print(paint("dim", `      ${line}`));
  }
  if (evidence.length > SHOWN_EVIDENCE) {
    const more = evidence.length - SHOWN_EVIDENCE;
    terminal.print(`  ... and ${more} more, which \`tspack abi check --json\` lists.`);
  }
  for (const library of libraries) terminal.print(`  ${comparedLine(library)}`);
}
