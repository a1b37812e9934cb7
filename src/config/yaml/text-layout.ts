import type { YamlEntry, YamlNode } from "./tree.ts";

/** A member of a collection: an entry of a mapping or an item of a list. */
export type Member = YamlEntry | YamlNode;

export const isEntry = (member: Member): member is YamlEntry => "key" in member;
export const valueOf = (member: Member): YamlNode => (isEntry(member) ? member.value : member);

export function membersOf(node: YamlNode): readonly Member[] {
  return node.kind === "scalar" ? [] : node.kind === "list" ? node.items : node.entries;
}

/** Finds where the parsed parts of a YAML text begin and end. */
export class TextLayout {
  readonly text: string;
  readonly newline: string;

  constructor(text: string) {
    this.text = text;
    this.newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  }

  lineStart(offset: number): number {
    while (offset > 0 && !"\r\n".includes(this.text[offset - 1])) offset--;
    return offset;
  }

  /** Before the line break. */
  lineEnd(offset: number): number {
    while (offset < this.text.length && !"\r\n".includes(this.text[offset])) offset++;
    return offset;
  }

  nextLineStart(offset: number): number {
    const end = this.lineEnd(offset);
    return Math.min(end + (this.text.startsWith("\r\n", end) ? 2 : 1), this.text.length);
  }

  column(offset: number): number {
    return offset - this.lineStart(offset);
  }

  startsLine(offset: number): boolean {
    return this.text.slice(this.lineStart(offset), offset).trim() === "";
  }

  isAlias(node: YamlNode): boolean {
    return node.span !== undefined && this.text[node.span[0]] === "*";
  }

  isBlock(node: YamlNode): boolean {
    return node.kind !== "scalar" && !node.flow && !this.isAlias(node);
  }

  /** Just after the colon or dash that introduces a member of a block collection. */
  afterIndicator(member: Member): number {
    if (isEntry(member)) return this.text.indexOf(":", member.span?.[1]) + 1;
    return this.blockStart(member) + 1;
  }

  /** The key of an entry, or the dash of an item, which may stand on an earlier line. */
  blockStart(member: Member): number {
    let offset = member.span?.[0] ?? 0;
    if (isEntry(member)) return offset;
    for (; offset > 0; offset = this.lineStart(offset) - 1) {
      const start = this.lineStart(offset);
      const dashes = /^(\s*-(?=\s|$))+/.exec(this.text.slice(start, offset));
      if (dashes) return start + dashes[0].length - 1;
    }
    return 0;
  }

  /** After a member's last value; the parser's own range takes in the comments that follow. */
  end(member: Member): number {
    const value = valueOf(member);
    const last = this.isBlock(value) ? membersOf(value).findLast(({ span }) => span) : undefined;
    if (last) return this.end(last);
    const [start, end] = value.span ?? [0, 0];
    return start < end ? end : this.afterIndicator(member);
  }

  /** The start of the comment lines and blank lines just above the line of `offset`. */
  commentsAbove(offset: number): number {
    let start = this.lineStart(offset);
    while (start > 0) {
      const previous = this.lineStart(start - (this.text.startsWith("\r\n", start - 2) ? 2 : 1));
      if (!/^\s*(#|$)/.test(this.text.slice(previous, start))) break;
      start = previous;
    }
    return start;
  }
}
