import type { Pair, ParsedNode } from "yaml";
import { yamlLibrary, type YamlLibrary } from "./library.ts";
import { tooDeep, YAML_LIMITS, yamlLimitError } from "./limits.ts";
import { invalidYaml, parseDocument } from "./parse-document.ts";
import {
  entriesOf,
  NULL_NODE,
  splitMarker,
  type Placed,
  type YamlEntry,
  type YamlNode,
} from "./tree.ts";

/** Old Mac line ends, and the no-break spaces of text copied from a web page. Offsets stay the same. */
function withPlainSpacing(text: string): string {
  const spaces = (run: string): string => run.replaceAll("\u00a0", " ");
  return text.replace(/\r(?!\n)/g, "\n").replace(/(?:^|[:-])[ \u00a0]+/gm, spaces);
}

/** Parses one YAML document, with anchors and `<<` keys resolved. An empty one is null. */
export function parseYaml(text: string, file: string, yaml: YamlLibrary = yamlLibrary()): YamlNode {
  const lineCounter = new yaml.LineCounter();
  const contents = parseDocument(withPlainSpacing(text), file, lineCounter, yaml);
  const anchors = new Map<string, { node: YamlNode; size: number; height: number }>();
  let values = 0;
  /** The greatest depth reached within the node at hand, through aliases too. */
  let deepest = 0;

  const sourceAt = (offset: number) => ({ file, line: lineCounter.linePos(offset).line });

  function fail(offset: number, message: string, hint: string): never {
    throw invalidYaml(message, hint, sourceAt(offset));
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

  return convert(contents, 0);
}
