import {
  fromValue,
  isNull,
  toValue,
  type Placed,
  type YamlEntry,
  type YamlNode,
  type YamlScalar,
} from "./tree.ts";

export interface RenderedLine {
  readonly text: string;
  /** The key or value that the line shows. */
  readonly origin: Placed;
}

/** Supplies the lines of an entry that already has some, so that its comments move with it. */
export type ReuseEntry = (entry: YamlEntry) => readonly string[] | undefined;

const UNSAFE_ANYWHERE = /^[\s?:,[\]{}#&*!|>'"%@`]|^-(\s|$)|^(---|\.\.\.|<<$|=$)|:(\s|$)|\s#|\s$/;
/** What any YAML version would take for a number or a date. */
const NUMBER_LIKE =
  /^[-+]?((\d[\d_:]*(\.[\d_]*)?|\.[\d_]*)(e[-+]?\d+)?|0[xob][\da-f_]+|\.inf|\.nan)$|^\d{4}-\d\d?-\d\d?/i;

function renderText(text: string, inFlow: boolean): string {
  if (/[\p{Cc}\u2028\u2029]/u.test(text)) return JSON.stringify(text);
  const isPlain =
    toValue({ kind: "scalar", text }) === text &&
    !UNSAFE_ANYWHERE.test(text) &&
    !NUMBER_LIKE.test(text) &&
    !(inFlow && /[,[\]{}:?]/.test(text));
  return isPlain ? text : `'${text.replaceAll("'", "''")}'`;
}

function renderScalar(node: YamlScalar, inFlow: boolean): string {
  if (isNull(node)) return "null";
  const isTyped = !node.isText && typeof toValue(node) !== "string";
  return isTyped ? node.text : renderText(node.text, inFlow);
}

export function renderKey({ key, marker }: YamlEntry, inFlow = false): string {
  const written = key + (marker ?? "");
  return renderText(key, inFlow) === key && !inFlow ? written : renderText(written, inFlow);
}

/** A node on one line. `inFlow` says that it stands between brackets. */
export function renderInline(node: YamlNode, inFlow = false): string {
  if (node.kind === "scalar") return renderScalar(node, inFlow);
  if (node.kind === "list") return `[${node.items.map((x) => renderInline(x, true)).join(", ")}]`;
  return `{${node.entries.map(renderInlineEntry).join(", ")}}`;
}

export function renderInlineEntry(entry: YamlEntry): string {
  return `${renderKey(entry, true)}: ${renderInline(entry.value, true)}`;
}

export function fitsOnOneLine(node: YamlNode): boolean {
  if (node.kind === "scalar") return true;
  return node.flow === true || (node.kind === "list" ? node.items : node.entries).length === 0;
}

function indented(lines: readonly RenderedLine[], first: string): RenderedLine[] {
  return lines.map(({ text, origin }, at) => ({
    text: text && (at === 0 ? first : "  ") + text,
    origin,
  }));
}

function renderEntry(entry: YamlEntry, reuse?: ReuseEntry): RenderedLine[] {
  const reused = reuse?.(entry);
  if (reused) return reused.map((text) => ({ text, origin: entry }));
  const { value } = entry;
  const head = `${renderKey(entry)}:`;
  if (fitsOnOneLine(value)) return [{ text: `${head} ${renderInline(value)}`, origin: entry }];
  const body = renderLines(value, reuse);
  return [{ text: head, origin: entry }, ...(value.kind === "map" ? indented(body, "  ") : body)];
}

/** Lays a node out as Spack does: two spaces a level, and dashes level with their key. */
export function renderLines(node: YamlNode, reuse?: ReuseEntry): RenderedLine[] {
  if (node.kind === "scalar" || fitsOnOneLine(node)) {
    return [{ text: renderInline(node), origin: node }];
  }
  if (node.kind === "map") return node.entries.flatMap((entry) => renderEntry(entry, reuse));
  return node.items.flatMap((item) => indented(renderLines(item), "- "));
}

export function renderYaml(node: YamlNode): string {
  return renderLines(node)
    .map(({ text }) => `${text}\n`)
    .join("");
}

/** Plain data as a YAML document, without loading the YAML library. */
export function stringifyYaml(value: unknown): string {
  return renderYaml(fromValue(value));
}
