/* Gives YAML its meaning by a schema, which JSON Schema cannot: `3.10` is text where a version belongs. */
import { formatLocation, TspackError, type Warn } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import { markOf } from "./json-schema.ts";
import { anything, optionsOf, shapeOfKey, type MapShape, type Shape } from "./schema.ts";
import { membersOf } from "./yaml/text-layout.ts";
import {
  booleanOf,
  entryOf,
  fromValue,
  isNull,
  type YamlEntry,
  type YamlMap,
  type YamlNode,
  type YamlPath,
  type YamlScalar,
} from "./yaml/tree.ts";

export interface Settling {
  readonly file: string;
  readonly warn: Warn;
  /** Makes an unknown or repeated key an error, as it is for a command that changes something. */
  readonly isStrict?: boolean;
  /** Throws for text that is not a spec. Reading leaves that to whoever uses the spec. */
  readonly checkSpec?: (text: string) => void;
}

export function formatConfigPath(path: YamlPath): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `:${step}`));
  return steps.join("").replace(/^:/, "") || "The file";
}

/** What a scalar is as `shape`, if it can be that. */
function readScalar({ text }: YamlScalar, shape: Shape): Partial<YamlScalar> | undefined {
  if (shape.kind === "text" || (shape.kind === "choice" && shape.choices.includes(text)))
    return { isText: true };
  if (shape.kind === "boolean" && booleanOf(text) !== undefined)
    return { text: String(booleanOf(text)), isText: false };
  if (shape.kind !== "integer" || !/^[-+]?\d[\d_]*(\.0+)?$/.test(text)) return undefined;
  const number = Number(text.replaceAll("_", ""));
  return Number.isSafeInteger(number) ? { text: String(number), isText: false } : undefined;
}

/** The kind of mapping or list that `node` is to be, among those that `shape` allows. */
export function optionFor(node: YamlNode, shape: Shape): Shape {
  const fitting = optionsOf(shape).filter(({ kind }) => kind === node.kind);
  const marked = fitting.findLast((one) => one.kind === "map" && entryOf(node, markOf(one) ?? ""));
  return marked ?? fitting[0] ?? anything;
}

/** A misspelt setting where other keys name mappings, such as `hash_lenght: 0` among specs. */
function isStraySetting({ key, value }: YamlEntry, shape: Shape): boolean {
  if (shape.kind !== "map") return false;
  const isNamed = Object.keys(shape.fields).length === 0 || Object.hasOwn(shape.fields, key);
  return shape.rest?.kind === "map" && !isNamed && value.kind !== "map" && !isNull(value);
}

function passOver(
  { line }: YamlEntry,
  problem: string,
  ignored: string,
  hint: string,
  settings: Settling,
): void {
  const source = { file: settings.file, line };
  if (settings.isStrict) throw new TspackError("INVALID_CONFIG", `${problem}.`, { source, hint });
  settings.warn(`${formatLocation(source)}: ${problem}${ignored}. ${hint}`);
}

function spellingHint(key: string, { fields }: MapShape): string {
  const known = Object.keys(fields);
  const listing = known.length <= 12 ? `Expected here: ${known.join(", ")}.` : undefined;
  return didYouMean(key, known) ?? listing ?? "Check its spelling and indentation.";
}

function settleMap(node: YamlMap, shape: Shape, settings: Settling, path: YamlPath): YamlMap {
  const { file } = settings;
  const entries = new Map<string, YamlEntry>();

  for (const entry of node.entries) {
    const { key, value } = entry;
    const name = [...path, key];
    const inner = shapeOfKey(shape, key);
    if (!inner || isStraySetting(entry, shape)) {
      passOver(
        entry,
        `Unknown key ${formatConfigPath(name)}`,
        " is ignored",
        spellingHint(key, shape as MapShape),
        settings,
      );
      continue;
    }
    if (entries.has(key)) {
      const earlier = `the one on line ${entries.get(key)?.line}`;
      passOver(
        entry,
        `${formatConfigPath(name)} is given twice`,
        `, so ${earlier} is ignored`,
        settings.isStrict ? `Join it with ${earlier}.` : "Join the two.",
        settings,
      );
      entries.delete(key);
    }

    const allows = (kind: Shape["kind"]): boolean => optionsOf(inner).some((x) => x.kind === kind);
    // People write `[]` and `{}` for each other.
    const saysNothing = isNull(value)
      ? !allows("null")
      : value.kind !== "scalar" && membersOf(value).length === 0 && !allows(value.kind);
    if (!saysNothing || allows("anything")) {
      entries.set(key, { ...entry, file, value: settle(value, inner, settings, name) });
    } else if (entry.marker === ":" && (allows("map") || allows("list"))) {
      // It still hides what lower scopes say.
      entries.set(key, { ...entry, file, value: fromValue(allows("map") ? {} : []) });
    }
  }
  return { ...node, file, entries: [...entries.values()] };
}

/** The node with each scalar settled, each part marked with its file, and no unknown, repeated or empty key. */
export function settle(
  node: YamlNode,
  shape: Shape,
  settings: Settling,
  path: YamlPath = [],
): YamlNode {
  const { file } = settings;
  if (node.kind === "scalar") {
    if (shape.kind === "anything" || isNull(node)) return { ...node, file };
    const option = optionsOf(shape).find((one) => readScalar(node, one));
    if (option?.kind === "text" && option.isSpec) settings.checkSpec?.(node.text);
    return { ...node, isText: true, ...(option && readScalar(node, option)), file };
  }
  const option = optionFor(node, shape);
  if (node.kind === "map") return settleMap(node, option, settings, path);
  // A dash whose value has been commented out says nothing.
  const items = option.kind === "list" ? node.items.filter((item) => !isNull(item)) : node.items;
  const inner = option.kind === "list" ? option.item : option;
  return {
    ...node,
    file,
    items: items.map((item, at) => settle(item, inner, settings, [...path, at])),
  };
}
