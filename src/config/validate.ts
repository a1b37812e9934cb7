import { formatLocation, TspackError, type SourceLocation, type Warn } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import { optionsOf, shapeOfKey, type MapShape, type Shape } from "./schema.ts";
import { renderInline } from "./yaml/render.ts";
import { membersOf } from "./yaml/text-layout.ts";
import {
  booleanOf,
  entryOf,
  fromValue,
  isNull,
  type Placed,
  type YamlEntry,
  type YamlMap,
  type YamlNode,
  type YamlPath,
  type YamlScalar,
} from "./yaml/tree.ts";

export interface Validation {
  readonly file: string;
  readonly warn: Warn;
  /** Makes an unknown key an error, for a value that is about to be written. */
  readonly refuseUnknownKeys?: boolean;
  /** For a value that is to be merged into another, which may have the required keys. */
  readonly isPartial?: boolean;
  /** Throws for text that is not a spec. Reading leaves that to whoever uses the spec. */
  readonly checkSpec?: (text: string) => void;
}

export function formatConfigPath(path: YamlPath): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `:${step}`));
  return steps.join("").replace(/^:/, "") || "The file";
}

function describe(shape: Shape): string {
  switch (shape.kind) {
    case "boolean":
      return "true or false";
    case "integer":
      return `a whole number from ${shape.minimum} up`;
    case "choice":
      return (shape.choices.length > 1 ? "one of " : "") + shape.choices.join(", ");
    case "list":
      return "a list";
    case "map":
      return "a mapping of keys to values";
    case "either":
      return [...new Set(shape.options.map(describe))].join(", or ");
    default:
      return shape.kind;
  }
}

function readScalar(node: YamlScalar, shape: Shape): Partial<YamlScalar> | undefined {
  if (isNull(node)) return shape.kind === "null" ? {} : undefined;
  const { text } = node;
  if (shape.kind === "text") return { isText: true };
  if (shape.kind === "choice") return shape.choices.includes(text) ? { isText: true } : undefined;
  if (shape.kind === "boolean" && booleanOf(text) !== undefined) {
    return { text: String(booleanOf(text)), isText: false };
  }
  if (shape.kind !== "integer" || !/^[-+]?\d[\d_]*(\.0+)?$/.test(text)) return undefined;
  const number = Number(text.replaceAll("_", ""));
  const fits = Number.isSafeInteger(number) && number >= shape.minimum;
  return fits ? { text: String(number), isText: false } : undefined;
}

function mismatchHint(node: YamlNode, options: readonly Shape[]): string {
  const allows = (kind: Shape["kind"]): boolean => options.some((shape) => shape.kind === kind);
  if (node.kind === "scalar" && !isNull(node)) {
    const choices = options.flatMap((shape) => (shape.kind === "choice" ? shape.choices : []));
    const suggestion = didYouMean(node.text, choices);
    if (suggestion) return suggestion;
    if (allows("list")) return `Write it as [${renderInline(node, true)}].`;
    if (allows("map") && /\w:\S/.test(node.text)) return "Put a space after the colon.";
  }
  if (node.kind === "map" && allows("list")) return "Start each item with a dash.";
  if (node.kind !== "scalar" && allows("text"))
    return "If that is meant as text, put it in quotes.";
  return "Correct the value, or remove it.";
}

/** A misspelt setting where other keys name mappings, such as `hash_lenght: 0` among specs. */
function isStraySetting({ key, value }: YamlEntry, { fields, rest }: MapShape): boolean {
  const isNamed = Object.keys(fields).length === 0 || Object.hasOwn(fields, key);
  return rest?.kind === "map" && !isNamed && value.kind !== "map" && !isNull(value);
}

class Validator {
  readonly #settings: Validation;

  constructor(settings: Validation) {
    this.#settings = settings;
  }

  node(node: YamlNode, shape: Shape, path: YamlPath): YamlNode {
    const { file, checkSpec } = this.#settings;
    const options = optionsOf(shape);
    const isFree = shape.kind === "anything";
    if (node.kind === "scalar") {
      for (const option of options) {
        const reading = isFree ? {} : readScalar(node, option);
        if (reading && option.kind === "text" && option.isSpec) checkSpec?.(node.text);
        if (reading) return { ...node, ...reading, file };
      }
    } else if (node.kind === "list") {
      const item = isFree ? shape : options.find((option) => option.kind === "list")?.item;
      // A dash whose value has been commented out says nothing.
      const present = isFree ? node.items : node.items.filter((inner) => !isNull(inner));
      if (item) {
        return { ...node, file, items: present.map((x, at) => this.node(x, item, [...path, at])) };
      }
    } else {
      const maps = options.filter((option) => option.kind === "map");
      const fitting = maps.find(({ required }) => required.every((key) => entryOf(node, key)));
      const free: MapShape = { kind: "map", fields: {}, required: [], rest: shape };
      if (isFree || maps.length > 0) return this.#map(node, fitting ?? maps[0] ?? free, path);
    }
    const found =
      node.kind === "scalar" ? `"${node.text}"` : node.kind === "list" ? "a list" : "a mapping";
    const message = `${formatConfigPath(path)} must be ${describe(shape)}, not ${found}.`;
    throw this.#error(node, message, mismatchHint(node, options));
  }

  #map(node: YamlMap, shape: MapShape, path: YamlPath): YamlMap {
    const { file } = this.#settings;
    const entries = new Map<string, YamlEntry>();
    for (const entry of node.entries) {
      const { key, value } = entry;
      const inner = shapeOfKey(shape, key);
      if (!inner || isStraySetting(entry, shape)) {
        this.#unknownKey(entry, shape, path);
        continue;
      }
      const name = [...path, key];
      const earlier = entries.get(key);
      if (earlier) {
        const ignored = `so the one on line ${earlier.line} is ignored. Join the two.`;
        this.#warn(entry, `${formatConfigPath(name)} is given twice, ${ignored}`);
        entries.delete(key);
      }
      const allows = (kind: Shape["kind"]): boolean =>
        optionsOf(inner).some((x) => x.kind === kind);
      // People write `[]` and `{}` for each other.
      const saysNothing = isNull(value)
        ? !allows("null")
        : value.kind !== "scalar" && membersOf(value).length === 0 && !allows(value.kind);
      if (!saysNothing || allows("anything")) {
        entries.set(key, { ...entry, file, value: this.node(value, inner, name) });
      } else if (entry.marker === ":" && (allows("map") || allows("list"))) {
        // It still hides what lower scopes say.
        entries.set(key, { ...entry, file, value: fromValue(allows("map") ? {} : []) });
      }
    }
    const missing = shape.required.find((key) => !entries.has(key));
    if (missing && !this.#settings.isPartial) {
      throw this.#error(node, `${formatConfigPath(path)} has no "${missing}".`, "Add that key.");
    }
    return { ...node, file, entries: [...entries.values()] };
  }

  #unknownKey(entry: YamlEntry, shape: MapShape, path: YamlPath): void {
    const known = Object.keys(shape.fields);
    const name = formatConfigPath([...path, entry.key]);
    const listing = known.length <= 12 ? `Expected here: ${known.join(", ")}.` : undefined;
    const hint = didYouMean(entry.key, known) ?? listing ?? "Check its spelling and indentation.";
    if (this.#settings.refuseUnknownKeys) throw this.#error(entry, `Unknown key ${name}.`, hint);
    this.#warn(entry, `Unknown key ${name} is ignored. ${hint}`);
  }

  #source({ line }: Placed): SourceLocation {
    return { file: this.#settings.file, line };
  }

  #warn(place: Placed, message: string): void {
    this.#settings.warn(`${formatLocation(this.#source(place))}: ${message}`);
  }

  #error(place: Placed, message: string, hint: string): TspackError {
    return new TspackError("INVALID_CONFIG", message, { source: this.#source(place), hint });
  }
}

/**
 * Checks a node, and returns it with each scalar settled and each part marked with its file.
 * Unknown, repeated and empty keys are left out, so `toValue` of the result has the schema's type.
 */
export function validate(
  node: YamlNode,
  shape: Shape,
  settings: Validation,
  path: YamlPath = [],
): YamlNode {
  return new Validator(settings).node(node, shape, path);
}
