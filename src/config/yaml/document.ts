import { TspackError } from "../../system/errors.ts";
import {
  entriesOf,
  entryOf,
  fromValue,
  isNull,
  itemsOf,
  nodeAt,
  EMPTY_MAP,
  sameNode,
  toValue,
  type YamlNode,
  type YamlPath,
} from "./tree.ts";

/** Gives a node's replacement. Undefined stands for a node that is absent. */
export type NodeChange = (node: YamlNode | undefined) => YamlNode | undefined;

/** A copy of `node` with the node at `path` changed, and the mappings above it made if need be. */
function changeAt(
  node: YamlNode | undefined,
  path: YamlPath,
  change: NodeChange,
  first = false,
): YamlNode | undefined {
  if (path.length === 0) return change(node);
  const [step, ...rest] = path;
  const child = nodeAt(node, [step]);
  const value = changeAt(child, rest, change, first);
  if (value === child) return node;
  if (node && !isNull(node) && node.kind !== (typeof step === "number" ? "list" : "map")) {
    const message = `Cannot set "${step}" inside a value that is not a mapping.`;
    throw new TspackError("INVALID_CONFIG", message, { hint: "Remove that value first." });
  }
  if (typeof step === "number") {
    const items = itemsOf(node).toSpliced(
      step,
      1,
      ...(value ? [{ ...value, span: child?.span }] : []),
    );
    return { ...node, kind: "list", items };
  }
  const old = entryOf(node, step);
  let entries = entriesOf(node);
  if (!value) entries = entries.filter(({ key }) => key !== step);
  else if (old) entries = entries.map((entry) => (entry === old ? { ...entry, value } : entry));
  else entries = first ? [{ key: step, value }, ...entries] : [...entries, { key: step, value }];
  return { ...(entriesOf(node).length > 0 ? node : EMPTY_MAP), kind: "map", entries };
}

/** `wanted`, made of `present`'s own nodes wherever they agree, so that their text stays. */
function reusing(present: YamlNode | undefined, wanted: YamlNode): YamlNode {
  if (present && sameNode(present, wanted)) return present;
  if (present?.kind === "list" && wanted.kind === "list" && present.items.length > 0) {
    const items = wanted.items.map((item) => present.items.find((x) => sameNode(x, item)) ?? item);
    return { ...present, items };
  }
  if (present?.kind !== "map" || wanted.kind !== "map" || present.entries.length === 0)
    return wanted;
  const entries = wanted.entries.map((entry) => {
    const old = entryOf(present, entry.key);
    return old ? { ...old, value: reusing(old.value, entry.value) } : entry;
  });
  return { ...present, entries };
}

/** A YAML file, or a part of one, that is being edited. Keys are named without their markers. */
export class YamlDocument {
  readonly #tree: { root: YamlNode };
  readonly #prefix: YamlPath;

  constructor(tree: { root: YamlNode }, prefix: YamlPath = []) {
    this.#tree = tree;
    this.#prefix = prefix;
  }

  /** The same document, with paths that start at `path`. */
  at(path: YamlPath): YamlDocument {
    return new YamlDocument(this.#tree, [...this.#prefix, ...path]);
  }

  node(path: YamlPath = []): YamlNode | undefined {
    return nodeAt(this.#tree.root, [...this.#prefix, ...path]);
  }

  /** Plain data, not checked against any schema. */
  get(path: YamlPath = []): unknown {
    const node = this.node(path);
    return node && toValue(node);
  }

  /** A new key goes last, or with `first` before the others, where order is precedence. */
  set(path: YamlPath, value: unknown, { first = false } = {}): void {
    this.change(path, (node) => reusing(node, fromValue(value)), first);
  }

  /** Returns whether there was anything to remove. */
  remove(path: YamlPath): boolean {
    const existed = this.node(path) !== undefined;
    this.change(path, () => undefined);
    return existed;
  }

  /** Adds an item to the list at `path`, which is made if need be. */
  append(path: YamlPath, value: unknown, { first = false } = {}): void {
    this.change(path, (node) => {
      const present = node?.kind === "scalar" && !isNull(node) ? [node] : itemsOf(node);
      const items = first ? [fromValue(value), ...present] : [...present, fromValue(value)];
      return { ...(itemsOf(node).length > 0 ? node : undefined), kind: "list", items };
    });
  }

  change(path: YamlPath, change: NodeChange, first = false): void {
    const whole = [...this.#prefix, ...path];
    this.#tree.root = changeAt(this.#tree.root, whole, change, first) ?? EMPTY_MAP;
  }
}
