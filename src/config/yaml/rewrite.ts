/*
 * The YAML library can print a changed document, but it respaces and rewraps the whole of it. This
 * compares the trees instead, and replaces only the characters that differ.
 */
import {
  fitsOnOneLine,
  renderInline,
  renderInlineEntry,
  renderKey,
  renderLines,
} from "./render.ts";
import { isEntry, membersOf, TextLayout, valueOf, type Member } from "./text-layout.ts";
import { entriesOf, sameNode, type YamlEntry, type YamlNode } from "./tree.ts";

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A member that stays, or the end of the collection, with the new members that go before it. */
interface Alignment {
  readonly kept?: readonly [before: Member, after: Member];
  readonly inserted: readonly Member[];
}

function applySplices(text: string, splices: readonly Splice[], from: number, to: number): string {
  let result = "";
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(from, splice.start) + splice.text;
    from = Math.max(from, splice.end);
  }
  return result + text.slice(from, to);
}

function align(before: readonly Member[], after: readonly Member[]): Alignment[] {
  const positions = new Map(before.map(({ span }, at) => [span, at]));
  const steps: Alignment[] = [];
  let inserted: Member[] = [];
  let next = 0;
  for (const member of after) {
    const at = positions.get(member.span) ?? -1;
    if (at < next) {
      inserted.push(member);
    } else {
      steps.push({ kept: [before[at], member], inserted });
      [inserted, next] = [[], at + 1];
    }
  }
  return [...steps, { inserted }];
}

class Rewriter extends TextLayout {
  /** The entries that have lines to themselves, by the span of their key. */
  readonly #movable = new Map<unknown, YamlEntry>();
  readonly #surviving = new Set<unknown>();

  constructor(text: string, before: YamlNode, after: YamlNode) {
    super(text);
    const noteMovable = (node: YamlNode): void => {
      for (const entry of this.isBlock(node) ? entriesOf(node) : []) {
        if (entry.span) this.#movable.set(entry.span, entry);
        if (entry.span) noteMovable(entry.value);
      }
    };
    const noteSurviving = (node: YamlNode): void => {
      for (const entry of entriesOf(node)) {
        if (this.#movable.has(entry.span)) this.#surviving.add(entry.span);
        noteSurviving(entry.value);
      }
    };
    noteMovable(before);
    noteSurviving(after);
  }

  /** Nothing when the collection cannot be changed member by member. */
  collection(before: YamlNode, after: YamlNode): Splice[] | undefined {
    if (before.kind === "scalar" || before.kind !== after.kind || this.isAlias(before)) return;
    // Entries taken over through `<<` have no text here.
    const all = membersOf(before);
    const written = all.filter(({ span }) => span);
    const wanted = membersOf(after).filter((member) => member.span || !all.includes(member));
    if (written.length === 0 || wanted.length === 0) return;
    const steps = align(written, wanted);
    return before.flow ? this.#flow(written, steps) : this.#block(before, written, steps);
  }

  #block(node: YamlNode, written: Member[], steps: Alignment[]): Splice[] | undefined {
    const first = this.blockStart(written[0]);
    const firstStays = steps[0].kept?.[0] === written[0] && steps[0].inserted.length === 0;
    if (!firstStays && !this.startsLine(first)) return;
    const splices: Splice[] = [];
    let previous: Member | undefined;
    for (const { kept, inserted } of steps) {
      if (inserted.length > 0) {
        const added: YamlNode =
          node.kind === "map"
            ? { kind: "map", entries: inserted.filter(isEntry) }
            : { kind: "list", items: inserted.map(valueOf) };
        const lines = this.#lines(added, this.column(first)).join(this.newline);
        // Comments above the first member are about it, except for those that head the file.
        const top = this.column(first) === 0 ? this.lineStart(first) : this.commentsAbove(first);
        const start = previous ? this.nextLineStart(this.end(previous)) : top;
        splices.push({ start, end: start, text: lines + this.newline });
      }
      if (kept) splices.push(...this.#member(...kept, false));
      previous = kept?.[0];
    }
    const staying = new Set(steps.map(({ kept }) => kept?.[0]));
    for (const member of written.filter((member) => !staying.has(member))) {
      const offset = this.blockStart(member);
      const moves = this.#surviving.has(member.span);
      const start = moves ? this.commentsAbove(offset) : this.lineStart(offset);
      splices.push({ start, end: this.nextLineStart(this.end(member)), text: "" });
    }
    return splices;
  }

  #flow(written: Member[], steps: Alignment[]): Splice[] | undefined {
    if (!written.every((member) => valueOf(member).span)) return;
    const startOf = (member: Member): number => member.span?.[0] ?? 0;
    const last = written[written.length - 1];
    const indent = " ".repeat(this.column(startOf(last)));
    const separator = this.startsLine(startOf(last)) ? `,${this.newline}${indent}` : ", ";
    const splices: Splice[] = [];
    let next = 0;
    for (const { kept, inserted } of steps) {
      const texts = inserted.map((x) =>
        isEntry(x) ? renderInlineEntry(x) : renderInline(x, true),
      );
      if (kept) {
        const text = texts.map((item) => item + separator).join("");
        splices.push({ start: startOf(written[next]), end: startOf(kept[0]), text });
        splices.push(...this.#member(...kept, true));
        next = written.indexOf(kept[0], next) + 1;
      } else {
        const start = next === 0 ? startOf(written[0]) : this.end(written[next - 1]);
        const text = (next === 0 ? texts : ["", ...texts]).join(separator);
        splices.push({ start, end: this.end(last), text });
      }
    }
    return splices;
  }

  #member(before: Member, after: Member, inFlow: boolean): Splice[] {
    const splices: Splice[] = [];
    if (isEntry(before) && isEntry(after) && renderKey(before) !== renderKey(after)) {
      const [start, end] = before.span ?? [0, 0];
      splices.push({ start, end, text: renderKey(after, inFlow) });
    }
    const [old, wanted] = [valueOf(before), valueOf(after)];
    if (sameNode(old, wanted)) return splices;
    return [...splices, ...(this.collection(old, wanted) ?? this.#replace(before, wanted, inFlow))];
  }

  #replace(member: Member, wanted: YamlNode, inFlow: boolean): Splice[] {
    const old = valueOf(member);
    const end = this.end(member);
    const [start, stop] = old.span ?? [0, 0];
    const isInline = start < stop && !this.isBlock(old);
    if (inFlow || (isInline && fitsOnOneLine(wanted))) {
      return [{ start, end, text: renderInline(wanted, inFlow) }];
    }
    // The rest of the line that introduces the value may hold an anchor or a comment, which stay.
    const opening = this.afterIndicator(member);
    const headEnd = this.lineEnd(opening);
    const head = this.text.slice(opening, headEnd);
    const anchor = /^\s+&\S+/.exec(head)?.[0] ?? "";
    const isBare = /^(\s+&\S+)?(\s+#.*|\s*)$/.test(head);
    const comment = isBare ? head.slice(anchor.length) : this.text.slice(end, this.lineEnd(end));
    const column = this.column(this.blockStart(member));
    const isLevel = isEntry(member) && wanted.kind === "list";
    const lines = this.#lines(wanted, isLevel ? column : column + 2);
    let text = [anchor + comment, ...lines].join(this.newline);
    if (fitsOnOneLine(wanted) || (!isEntry(member) && anchor === "")) {
      text = `${anchor} ${lines.join(this.newline).trimStart()}${comment}`;
    }
    return [{ start: opening, end: this.lineEnd(end), text }];
  }

  #lines(node: YamlNode, column: number): string[] {
    const lines = renderLines(node, (entry) => this.#moved(entry));
    return lines.map(({ text }) => text && " ".repeat(column) + text);
  }

  #moved(entry: YamlEntry): string[] | undefined {
    const original = this.#movable.get(entry.span);
    if (!original) return undefined;
    const offset = this.blockStart(original);
    const [from, to] = [this.commentsAbove(offset), this.nextLineStart(this.end(original))];
    const indent = new RegExp(`^ {0,${this.column(offset)}}`);
    return applySplices(this.text, this.#member(original, entry, false), from, to)
      .replace(/[\r\n]+$/, "")
      .split(/\r\n?|\n/)
      .map((line) => line.replace(indent, ""));
  }
}

/** Changes `text`, which parses as `before`, as little as it takes to say `after`. */
export function rewriteYaml(text: string, before: YamlNode, after: YamlNode): string {
  if (sameNode(before, after)) return text;
  const { newline } = new TextLayout(text);
  // Whole lines are added and removed, so the last one needs its end too.
  if (/[^\r\n]$/.test(text)) {
    const rewritten = rewriteYaml(text + newline, before, after);
    return before.span ? rewritten.slice(0, -newline.length) : rewritten;
  }
  const rewriter = new Rewriter(text, before, after);
  const splices = rewriter.collection(before, after);
  if (splices) return applySplices(text, splices, 0, text.length);
  const rendered = renderLines(after)
    .map((line) => line.text)
    .join(newline);
  if (!before.span) return text + rendered + newline;
  return text.slice(0, before.span[0]) + rendered + text.slice(rewriter.end(before));
}
