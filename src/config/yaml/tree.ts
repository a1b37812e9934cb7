/* YAML as plain data that remembers where each part stood, and each scalar's own text. */

/** What follows a key: `key::` replaces lower scopes, `key+:` goes before them, `key-:` after. */
export type Marker = ":" | "+" | "-";

/** Keys of mappings and positions in lists, from the top down. */
export type YamlPath = readonly (string | number)[];

export interface Placed {
  /** Set once the node has been checked against a schema. */
  readonly file?: string;
  readonly line?: number;
  /** Offsets in the text. A changed copy keeps them, which tells the editor what it replaces. */
  readonly span?: readonly [start: number, end: number];
}

export interface YamlScalar extends Placed {
  readonly kind: "scalar";
  readonly text: string;
  /** Text for certain, as when quoted, even if it looks like a number, a boolean or null. */
  readonly isText?: boolean;
}

export interface YamlList extends Placed {
  readonly kind: "list";
  readonly items: readonly YamlNode[];
  /** Written in brackets. */
  readonly flow?: boolean;
}

/** Its place is that of the key. */
export interface YamlEntry extends Placed {
  readonly key: string;
  readonly marker?: Marker;
  readonly value: YamlNode;
}

export interface YamlMap extends Placed {
  readonly kind: "map";
  /** A key may occur twice; the last one counts. */
  readonly entries: readonly YamlEntry[];
  readonly flow?: boolean;
}

export type YamlNode = YamlScalar | YamlList | YamlMap;

export const NULL_NODE: YamlScalar = { kind: "scalar", text: "" };
export const EMPTY_MAP: YamlMap = { kind: "map", entries: [] };

export function isNull(node: YamlNode): boolean {
  return node.kind === "scalar" && !node.isText && /^(|~|null|Null|NULL)$/.test(node.text);
}

/** YAML 1.1's words, which Spack's older files use. */
export function booleanOf(text: string): boolean | undefined {
  if (/^(true|yes|on)$/i.test(text)) return true;
  return /^(false|no|off)$/i.test(text) ? false : undefined;
}

/** A number only when nothing is lost, so that `3.10` and `007` stay as written. */
function scalarValue(node: YamlScalar): string | number | boolean | null {
  if (node.isText) return node.text;
  if (isNull(node)) return null;
  const number = Number(node.text);
  const isExact = Number.isFinite(number) && String(number) === node.text;
  return isExact ? number : (booleanOf(node.text) ?? node.text);
}

/** Mappings have no prototype, so a package may be called "constructor". */
export function toValue(node: YamlNode): unknown {
  if (node.kind === "scalar") return scalarValue(node);
  if (node.kind === "list") return node.items.map(toValue);
  const object = Object.create(null) as Record<string, unknown>;
  for (const { key, value } of node.entries) object[key] = toValue(value);
  return object;
}

/** Leaves out properties that are undefined. */
export function fromValue(value: unknown): YamlNode {
  if (typeof value === "string") return { kind: "scalar", text: value, isText: true };
  if (typeof value !== "object" || value === null) {
    return { kind: "scalar", text: String(value ?? null) };
  }
  if (Array.isArray(value)) return { kind: "list", items: value.map(fromValue) };
  const present = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return {
    kind: "map",
    entries: present.map(([key, inner]) => ({ key, value: fromValue(inner) })),
  };
}

export function entriesOf(node: YamlNode | undefined): readonly YamlEntry[] {
  return node?.kind === "map" ? node.entries : [];
}

export function itemsOf(node: YamlNode | undefined): readonly YamlNode[] {
  return node?.kind === "list" ? node.items : [];
}

/** A scalar's text; nothing for null or a collection. */
export function textOf(node: YamlNode | undefined): string | undefined {
  return node?.kind === "scalar" && !isNull(node) ? node.text : undefined;
}

export function entryOf(node: YamlNode | undefined, key: string): YamlEntry | undefined {
  return entriesOf(node).findLast((entry) => entry.key === key);
}

export function nodeAt(root: YamlNode | undefined, path: YamlPath): YamlNode | undefined {
  let node = root;
  for (const step of path) {
    node = typeof step === "number" ? itemsOf(node)[step] : entryOf(node, step)?.value;
  }
  return node;
}

/** Whether two nodes say the same, whatever their places and styles. */
export function sameNode(a: YamlNode, b: YamlNode): boolean {
  if (a === b) return true;
  if (a.kind === "scalar" && b.kind === "scalar") {
    return isNull(a) || isNull(b) ? isNull(a) && isNull(b) : a.text === b.text;
  }
  if (a.kind === "list" && b.kind === "list") {
    return a.items.length === b.items.length && a.items.every((x, at) => sameNode(x, b.items[at]));
  }
  if (a.kind !== "map" || b.kind !== "map" || a.entries.length !== b.entries.length) return false;
  return a.entries.every(({ key, marker, value }, at) => {
    const other = b.entries[at].key === key ? b.entries[at] : entryOf(b, key);
    return other !== undefined && other.marker === marker && sameNode(value, other.value);
  });
}

/** Parts a key as written from its marker. The colon that ends `gcc@9:` belongs to the spec. */
export function splitMarker(written: string): { key: string; marker?: Marker } {
  const match = /^([^@]*[^@:+-])([:+-])$/.exec(written);
  return match ? { key: match[1], marker: match[2] as Marker } : { key: written };
}

/** The path of every scalar at or below `node`, which lies at `path`. */
export function scalarPaths(node: YamlNode | undefined, path: YamlPath): YamlPath[] {
  if (node?.kind === "scalar") return [path];
  return [
    ...itemsOf(node).flatMap((item, at) => scalarPaths(item, [...path, at])),
    ...entriesOf(node).flatMap(({ key, value }) => scalarPaths(value, [...path, key])),
  ];
}
