import type { LineCounter, Pair, ParsedNode } from "yaml";
import { TspackError } from "../../system/errors.ts";
import { yamlLibrary, type YamlLibrary } from "./library.ts";
import { checkYamlSize, tooDeep, YAML_LIMITS, yamlLimitError } from "./limits.ts";
import {
  entriesOf,
  NULL_NODE,
  splitMarker,
  type Placed,
  type YamlEntry,
  type YamlNode,
} from "./tree.ts";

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

function parseDocuments(text: string, file: string, lineCounter: LineCounter, yaml: YamlLibrary) {
  checkYamlSize(text, file, yaml);
  try {
    return yaml.parseAllDocuments(withPlainSpacing(text), {
      lineCounter,
      prettyErrors: false,
      schema: "failsafe",
      uniqueKeys: false,
    });
  } catch (error) {
    // The library recurses once for each level.
    throw error instanceof RangeError ? tooDeep({ file }) : error;
  }
}

/** Parses one YAML document, with anchors and `<<` keys resolved. An empty one is null. */
export function parseYaml(text: string, file: string, yaml: YamlLibrary = yamlLibrary()): YamlNode {
  const lineCounter = new yaml.LineCounter();
  const documents = parseDocuments(text, file, lineCounter, yaml);
  const anchors = new Map<string, { node: YamlNode; size: number; height: number }>();
  let values = 0;
  /** The greatest depth reached within the node at hand, through aliases too. */
  let deepest = 0;

  const sourceAt = (offset: number) => ({ file, line: lineCounter.linePos(offset).line });

  function fail(offset: number, message: string, hint: string): never {
    const source = sourceAt(offset);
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
    if (depth > YAML_LIMITS.depth) throw tooDeep(sourceAt(start));
    if (yaml.isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) fail(start, `*${node.source} has no anchor`, "Define it first, or use quotes.");
      values += target.size;
      if (values > YAML_LIMITS.values) {
        const problem = `its aliases expand too far, to more than ${YAML_LIMITS.values} values`;
        throw yamlLimitError(problem, "Use fewer aliases.", sourceAt(start));
      }
      if (depth + target.height > YAML_LIMITS.depth) throw tooDeep(sourceAt(start));
      deepest = Math.max(deepest, depth + target.height);
      return { ...target.node, ...place(node.range) };
    }
    const before = { values: values++, deepest };
    deepest = depth;
    let result: YamlNode;
    if (yaml.isScalar(node)) {
      const isText = node.type !== "PLAIN" || node.tag?.endsWith(":str") || undefined;
      values += Math.floor(node.source.length / YAML_LIMITS.charactersPerValue);
      result = { kind: "scalar", text: node.source, isText, ...place(node.range) };
    } else if (yaml.isSeq(node)) {
      const items = node.items.map((item) => convert(item, depth + 1));
      result = { kind: "list", items, flow: node.flow, ...place(node.range) };
    } else {
      const entries = convertEntries(node.items, depth + 1);
      result = { kind: "map", entries, flow: node.flow, ...place(node.range) };
    }
    if (node.anchor) {
      anchors.set(node.anchor, {
        node: result,
        size: values - before.values,
        height: deepest - depth,
      });
    }
    deepest = Math.max(deepest, before.deepest);
    return result;
  }

  for (const error of documents.flatMap(({ errors }) => errors)) {
    if (error.code === "RESOURCE_EXHAUSTION") throw tooDeep(sourceAt(error.pos[0]));
    const hint = HINTS[error.code] ?? "Check the indentation, and quote values that hold `: `.";
    fail(error.pos[0], error.message, hint);
  }
  const [first, second] = documents.filter(
    ({ contents }) => contents && !(yaml.isScalar(contents) && contents.source === ""),
  );
  if (second) fail(second.range[0], "the file holds more than one document", HINTS.MULTIPLE_DOCS);
  return convert(first?.contents ?? null, 0);
}
