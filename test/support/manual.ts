/* Reads the examples out of README.md and docs/. CONTRIBUTING.md says how pages mark them. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { splitShellWords } from "../../src/shell/split-words.ts";
import { packageRoot } from "../../src/system/package-root.ts";

export interface CodeBlock {
  language: string;
  /** The other words on the opening fence: `run`, `file=PATH`. */
  marks: string[];
  text: string;
}

/** A command of a `console` block with the output shown for it, or a whole `sh` block. */
export interface Step {
  code: string;
  output: string[];
}

const FENCED = /^( *)```(.*)\n([^]*?)^\1```$/gm;

export const manualPages = [
  "README.md",
  ...readdirSync(join(packageRoot, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const readPage = (page: string) => readFileSync(join(packageRoot, page), "utf8");

export function codeBlocks(markdown: string): CodeBlock[] {
  return [...markdown.matchAll(FENCED)].map(([, indent, info, body]) => {
    const [language, ...marks] = info.split(" ");
    return { language, marks, text: body.replace(new RegExp(`^${indent}`, "gm"), "") };
  });
}

export function codeSpans(markdown: string): string[] {
  const spans = markdown.replace(FENCED, "").matchAll(/(`+)(.+?)\1(?!`)/g);
  return [...spans].map(([, , code]) => code.replaceAll("\\|", "|"));
}

export function stepsOf({ language, text }: CodeBlock): Step[] {
  if (language !== "console") return language === "sh" ? [{ code: text, output: [] }] : [];
  return text
    .replaceAll("\\\n", "")
    .split(/^\$ /m)
    .slice(1)
    .map((part) => part.trimEnd().split("\n"))
    .map(([code, ...output]) => ({ code, output }));
}

/** The arguments of each use of tspack in some shell code. `[-a | -b]` counts as `-a -b`. */
export function tspackCalls(code: string): string[][] {
  const substituted: string[] = [];
  const outer = code
    .replaceAll("\\\n", "")
    .replace(/(?:\$?\(|`)(tspack [^()`]*)[)`]/g, (_, inner) => `WORD${substituted.push(inner)}`)
    .replace(/ \[([-A-Z][^\]]*)\](?=\s|$)/g, (_, inner) => ` ${inner.replaceAll("|", "")}`);
  // Quoted text stays. Comments and redirections go, and each operator ends a command.
  const separated = [outer, ...substituted]
    .join("\n")
    .replace(
      /('[^']*'|"[^"]*"|\\.)|(?<=^|\s)(?:#.*|\d?[<>]+&?\s*\S+)|[|&;\n]/gm,
      (_, quoted) => quoted ?? "\0",
    );
  return separated.split("\0").flatMap((command) => {
    const words = splitShellWords(command);
    const start = words.findIndex((word) => !/^\w+=/.test(word));
    return /^(bin\/)?tspack$/.test(words[start]) ? [words.slice(start + 1)] : [];
  });
}

/** Whether the lines shown occur in `output` in that order. `…` is any text; spacing is free. */
export function showsOutput(shown: readonly string[], output: string): boolean {
  const tidy = (line: string) => line.trim().replace(/\s+/g, " ");
  const lines = output.split("\n").map(tidy);
  let next = 0;
  return shown.filter(tidy).every((line) => {
    const parts = tidy(line).split("…");
    const escaped = parts.map((part) => part.replace(/[^\w\s]/g, "\\$&"));
    const pattern = new RegExp(`^${escaped.join(".*")}$`);
    next = lines.findIndex((candidate, index) => index >= next && pattern.test(candidate)) + 1;
    return next > 0;
  });
}
