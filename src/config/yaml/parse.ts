import type { Pair, ParsedNode } from "yaml";
import { TspackError } from "../../system/errors.ts";
import { yamlLibrary, type YamlLibrary } from "./library.ts";
import {
  entriesOf,
  NULL_NODE,
  splitMarker,
  type Placed,
  type YamlEntry,
  type YamlNode,
} from "./tree.ts";

/** Counted with aliases expanded, since ten lines of them can stand for a billion values. */
const MAXIMUM_VALUES = 1_000_000;
const MAXIMUM_DEPTH = 100;

const HINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_SCALAR_START: "Put the value in quotes.",
  MULTIPLE_DOCS: "Keep one document: remove the `---` line, or split the file.",
  MISSING_CHAR: "Look for an unclosed quote or bracket, or a missing colon, on or above this line.",
};

/** Old Mac line ends, and the no-break spaces of text copied from a web page. Offsets stay the same. */
function withPlainSpacing(text: string): string {
  const spaces = (run: string): string => run.replaceAll("\u00a0", " ");
  return text.replace(/\r(?!\n)/g, "\n").replace(/(?:^|[:-])[ \u00a0]+/gm, spaces);
}

/** Parses one YAML document, with anchors and `<<` keys resolved. An empty one is null. */
export function parseYaml(text: string, file: string, yaml: YamlLibrary = yamlLibrary()): YamlNode {
  const lineCounter = new yaml.LineCounter();
  const documents = yaml.parseAllDocuments(withPlainSpacing(text), {
    lineCounter,
    prettyErrors: false,
    schema: "failsafe",
    uniqueKeys: false,
  });
  const anchors = new Map<string, { node: YamlNode; size: number }>();
  let values = 0;

  function fail(offset: number, message: string, hint: string): never {
    const source = { file, line: lineCounter.linePos(offset).line };
    throw new TspackError("INVALID_YAML", `This is not valid YAML: ${message}.`, { source, hint });
  }

  function place([start, end]: readonly number[]): Placed {
    while (end > start && /\s/.test(text[end - 1])) end--;
    return { line: lineCounter.linePos(start).line, span: [start, end] };
  }

  function convertEntries(
    pairs: Pair<ParsedNode, ParsedNode | null>[],
    depth: number,
  ): YamlEntry[] {
    const own: YamlEntry[] = [];
    const inherited: YamlEntry[] = [];
    for (const pair of pairs) {
      const key = convert(pair.key, depth);
      if (key.kind !== "scalar") {
        fail(pair.key.range[0], "a key must be text", "Quote text that starts with { or [.");
      }
      const value = convert(pair.value, depth);
      if (key.text === "<<" && !key.isText) {
        inherited.push(...(value.kind === "list" ? value.items : [value]).flatMap(entriesOf));
      } else {
        own.push({ ...splitMarker(key.text), value, line: key.line, span: key.span });
      }
    }
    const keys = new Set(own.map(({ key }) => key));
    const added = inherited.filter(({ key }) => !keys.has(key) && keys.add(key));
    return [...added.map((entry) => ({ ...entry, span: undefined })), ...own];
  }

  function convert(node: ParsedNode | null, depth: number): YamlNode {
    if (node === null) return NULL_NODE;
    const [start] = node.range;
    if (depth > MAXIMUM_DEPTH) fail(start, "it is nested too deeply", "Flatten it.");
    if (yaml.isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) fail(start, `*${node.source} has no anchor`, "Define it first, or use quotes.");
      values += target.size;
      if (values > MAXIMUM_VALUES) fail(start, "its aliases expand too far", "Use fewer aliases.");
      return { ...target.node, ...place(node.range) };
    }
    const before = values++;
    let result: YamlNode;
    if (yaml.isScalar(node)) {
      const isText = node.type !== "PLAIN" || node.tag?.endsWith(":str") || undefined;
      result = { kind: "scalar", text: node.source, isText, ...place(node.range) };
    } else if (yaml.isSeq(node)) {
      const items = node.items.map((item) => convert(item, depth + 1));
      result = { kind: "list", items, flow: node.flow, ...place(node.range) };
    } else {
      const entries = convertEntries(node.items, depth + 1);
      result = { kind: "map", entries, flow: node.flow, ...place(node.range) };
    }
    if (node.anchor) anchors.set(node.anchor, { node: result, size: values - before });
    return result;
  }

  for (const error of documents.flatMap(({ errors }) => errors)) {
    const hint = HINTS[error.code] ?? "Check the indentation, and quote values that hold `: `.";
    fail(error.pos[0], error.message, hint);
  }
  const [first, second] = documents.filter(
    ({ contents }) => contents && !(yaml.isScalar(contents) && contents.source === ""),
  );
  if (second) fail(second.range[0], "the file holds more than one document", HINTS.MULTIPLE_DOCS);
  return convert(first?.contents ?? null, 0);
}
