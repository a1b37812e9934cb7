import type { VersionDeclaration } from "../../recipe/metadata.ts";
import { compareVersions } from "../../spec/version.ts";
import { versionEntryText, type VersionEntry } from "./version-entry.ts";

const SOURCE_ATTRIBUTE = /^\s+(urls?|pypi|cran|git|\w+_mirror_path)\s*=/;

/**
 * Adds versions to a package.py, each before the first that is older, and never inside a `with`
 * block or a loop. `declared` are those of this file. Undefined if there is no place for them.
 */
export function insertPythonVersions(
  text: string,
  entries: readonly VersionEntry[],
  declared: readonly VersionDeclaration[],
): string | undefined {
  const lines = text.split(/(?<=\n)/);
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const margin = /^class\b[^]*?:[^\n]*\n\s*?^([ \t]+)\S/m.exec(text)?.[1] ?? "    ";
  const isBlank = (index: number): boolean => /^\s*(#|$)/.test(lines[index]);
  const startsStatement = (index: number): boolean =>
    !isBlank(index) &&
    lines[index].search(/\S/) <= margin.length &&
    !/^\s*([)\]}]|el(se|if)\b)/.test(lines[index]);

  function before(index: number): number {
    while (index > 0 && !startsStatement(index)) index--;
    while (lines[index - 1]?.startsWith(`${margin}#`)) index--;
    return index;
  }
  function after(index: number): number {
    do index++;
    while (index < lines.length && !startsStatement(index));
    while (isBlank(index - 1)) index--;
    return index;
  }

  const known = declared
    .map(({ version, line = 1 }) => ({ version, index: line - 1 }))
    .sort((a, b) => a.index - b.index);
  const last = known.at(-1)?.index ?? lines.findLastIndex((line) => SOURCE_ATTRIBUTE.test(line));
  if (last < 0) return undefined;
  const added = new Map<number, string>();
  for (const entry of entries) {
    const older = known.find(({ version }) => compareVersions(version, entry.version) < 0);
    const at = older ? before(older.index) : after(last);
    added.set(at, `${added.get(at) ?? ""}${margin}${versionEntryText(entry, "python")}${newline}`);
  }
  const ending = added.get(lines.length);
  const whole = lines.map((line, index) => (added.get(index) ?? "") + line).join("");
  return ending ? whole + (whole.endsWith("\n") ? "" : newline) + ending : whole;
}
