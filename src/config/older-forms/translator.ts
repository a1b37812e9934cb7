import type { Settling } from "../settle.ts";
import type { YamlDocument } from "../yaml/document.ts";
import { addToNode } from "../yaml/merge.ts";
import {
  entriesOf,
  entryOf,
  fromValue,
  isNull,
  textOf,
  type Placed,
  type YamlNode,
  type YamlPath,
} from "../yaml/tree.ts";

export interface TranslationSettings extends Pick<Settling, "file" | "warn" | "isStrict"> {
  /** The namespace of the recipe repository that the file names by this path. */
  readonly namespaceAt: (path: string) => string | undefined;
}

/** What each translation works with. Nodes that it moves keep their lines, and so their comments. */
export interface Translator extends TranslationSettings {
  readonly sections: YamlDocument;
  readonly note: (form: string, place: Placed) => void;
}

export function keysAt({ sections }: Translator, path: YamlPath): string[] {
  return entriesOf(sections.node(path)).map(({ key }) => key);
}

/** Plain data as nodes that messages place on `line`. */
export function onLine(value: unknown, line: number | undefined): YamlNode {
  const place = (node: YamlNode): YamlNode => {
    if (node.kind === "scalar") return { ...node, line };
    if (node.kind === "list") return { ...node, line, items: node.items.map(place) };
    return {
      ...node,
      line,
      entries: node.entries.map((x) => ({ ...x, line, value: place(x.value) })),
    };
  };
  return place(fromValue(value));
}

/** Removes an older key, and returns its value. */
export function takeKey(
  translator: Translator,
  path: YamlPath,
  key: string,
  form: string,
): YamlNode | undefined {
  const entry = entryOf(translator.sections.node(path), key);
  if (!entry) return undefined;
  translator.note(form, entry);
  translator.sections.remove([...path, key]);
  return entry.value;
}

function beneath(newer: YamlNode | undefined, older: YamlNode): YamlNode {
  if (newer === undefined || isNull(newer)) return older;
  if (newer.kind === "list" && older.kind === "list") return addToNode(newer, older, "-");
  if (newer.kind !== "map" || older.kind !== "map") return newer;
  const entries = older.entries.map((x) => ({
    ...x,
    value: beneath(entryOf(newer, x.key)?.value, x.value),
  }));
  const merged = newer.entries.map((x) => ({
    ...x,
    value: entries.find(({ key }) => key === x.key)?.value ?? x.value,
  }));
  const added = entries.filter(({ key }) => !entryOf(newer, key));
  return { ...newer, flow: newer.flow && merged.length > 0, entries: [...merged, ...added] };
}

/** Where a file has both forms, the newer one wins, and lists are joined. */
export function putBeneath(
  { sections }: Pick<Translator, "sections">,
  path: YamlPath,
  value: YamlNode,
): void {
  sections.change(path, (newer) => beneath(newer, value));
}

export function renameKey(translator: Translator, path: YamlPath, from: string, to: string): void {
  const { sections, note } = translator;
  const node = sections.node(path);
  const entry = entryOf(node, from);
  if (!entry || node?.kind !== "map") return;
  note(`${from} is now ${to}`, entry);
  if (entryOf(node, to)) {
    sections.remove([...path, from]);
    putBeneath(translator, [...path, to], entry.value);
  } else {
    const entries = node.entries.map((x) => (x.key === from ? { ...x, key: to } : x));
    sections.change(path, () => ({ ...node, entries }));
  }
}

const FORMAT_TOKENS: Readonly<Record<string, string>> = {
  PACKAGE: "name",
  VERSION: "version",
  COMPILER: "compiler.name}@{compiler.version",
  COMPILERNAME: "compiler.name",
  COMPILERVER: "compiler.version",
  COMPILERFLAGS: "compiler_flags",
  OPTIONS: "variants",
  ARCHITECTURE: "architecture",
  PLATFORM: "architecture.platform",
  OS: "architecture.os",
  TARGET: "architecture.target",
  HASH: "hash",
  SHA1: "hash",
  PREFIX: "prefix",
  NAMESPACE: "namespace",
};

function currentFormat(text: string): string {
  const token = /\$\{(?:DEP:([\w-]+):)?([A-Z1]+)(:\d+)?\}/g;
  return text.replace(token, (whole, dependency: string | undefined, name: string, length = "") => {
    if (!Object.hasOwn(FORMAT_TOKENS, name)) return whole;
    return `{${dependency ? `^${dependency}.` : ""}${FORMAT_TOKENS[name]}${length}}`;
  });
}

/** Turns `${PACKAGE}` into `{name}`, and so on, in all the text at and below `path`. */
export function translateFormats(translator: Translator, path: YamlPath): void {
  const translate = (node: YamlNode): YamlNode => {
    if (node.kind === "list") return { ...node, items: node.items.map(translate) };
    if (node.kind === "map") {
      const entries = node.entries.map((x) => ({
        ...x,
        key: convert(x.key, x),
        value: translate(x.value),
      }));
      return { ...node, entries };
    }
    return textOf(node)?.includes("${") ? { ...node, text: convert(node.text, node) } : node;
  };
  const convert = (text: string, place: Placed): string => {
    const current = currentFormat(text);
    if (current !== text)
      translator.note("${PACKAGE} and its like are now {name} and so on", place);
    return current;
  };
  translator.sections.change(path, (node) => node && translate(node));
}
