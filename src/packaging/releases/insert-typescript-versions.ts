import { tokenizer } from "acorn";
import { compareVersions } from "../../spec/version.ts";
import { versionEntryText, type VersionEntry } from "./version-entry.ts";

interface Span {
  readonly start: number;
  readonly end: number;
}

interface VersionList extends Span {
  readonly items: readonly Span[];
  readonly hasComments: boolean;
}

/** The first list that follows `versions:` or `versions =`. Types get in the way of a parser. */
function findVersionList(text: string): VersionList | undefined {
  const comments: number[] = [];
  const onComment = (_block: boolean, _text: string, start: number): void =>
    void comments.push(start);
  const tokens = [...tokenizer(text, { ecmaVersion: "latest", sourceType: "module", onComment })];
  const words = tokens.map(({ start, end }) => text.slice(start, end));
  const opening = words.findIndex(
    (word, at) => word === "[" && /^["']?versions["']?[:=]$/.test(words[at - 2] + words[at - 1]),
  );
  if (opening < 0) return undefined;
  const items: Span[] = [];
  for (let at = opening + 1, first = at, depth = 0; at < tokens.length; at++) {
    const { label } = tokens[at].type;
    if (depth === 0 && (label === "," || label === "]")) {
      if (at > first) items.push({ start: tokens[first].start, end: tokens[at - 1].end });
      first = at + 1;
      if (label === ",") continue;
      const [start, end] = [tokens[opening].start, tokens[at].end];
      return {
        start,
        end,
        items,
        hasComments: comments.some((each) => each > start && each < end),
      };
    }
    if (["{", "[", "(", "${"].includes(label)) depth++;
    if (["}", "]", ")"].includes(label)) depth--;
  }
  return undefined;
}

const lineStart = (text: string, offset: number): number => text.lastIndexOf("\n", offset) + 1;
const marginAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, offset)))?.[0] ?? "";

/** Adds versions to a package.ts, each before the first that is older. Undefined if it has no list. */
export function insertTypescriptVersions(
  text: string,
  entries: readonly VersionEntry[],
): string | undefined {
  const list = findVersionList(text);
  if (!list) return undefined;
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const { start, end, items, hasComments } = list;
  const startsLine = (offset: number): boolean =>
    text.slice(lineStart(text, offset), offset).trim() === "";
  const outer = marginAt(text, start);
  if (!startsLine(end - 1) || !items.every((item) => startsLine(item.start))) {
    if (hasComments) return undefined;
    const lines = items.map((item) => `${outer}  ${text.slice(item.start, item.end)},`);
    const opened = ["[", ...lines, `${outer}]`].join(newline);
    return insertTypescriptVersions(text.slice(0, start) + opened + text.slice(end), entries);
  }

  const [entry, ...others] = entries;
  if (!entry) return text;
  const older = items.find((item) => {
    const version = /\bversion["']?:\s*["']([\w.-]+)["']/.exec(
      text.slice(item.start, item.end),
    )?.[1];
    return version !== undefined && compareVersions(version, entry.version) < 0;
  });
  const last = items.at(-1);
  if (!older && last && !/^\s*,/.test(text.slice(last.end))) {
    return insertTypescriptVersions(`${text.slice(0, last.end)},${text.slice(last.end)}`, entries);
  }
  const line = lineStart(text, older?.start ?? end - 1);
  // A comment belongs to the version below it.
  const comment = older && /(?:^[ \t]*\/\/.*\r?\n)+(?![^])/m.exec(text.slice(0, line))?.[0];
  const at = line - (comment?.length ?? 0);
  const margin = last ? marginAt(text, last.start) : `${outer}  `;
  const added = margin + versionEntryText(entry, "typescript") + newline;
  return insertTypescriptVersions(text.slice(0, at) + added + text.slice(at), others);
}
