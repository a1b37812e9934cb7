/* The `section:key:key:value` notation of `-c`, `config add` and `config remove`. */
import { TspackError, usageError } from "../system/errors.ts";
import { anything, optionsOf, shapeOfKey, type Shape } from "./schema.ts";
import { SECTION_SCHEMAS, sectionNamed, type SectionName } from "./sections.ts";
import { parseYaml } from "./yaml/parse.ts";
import { isNull, splitMarker, type Marker, type YamlNode } from "./yaml/tree.ts";

export interface Assignment {
  readonly section: SectionName;
  /** Starting with the section. */
  readonly keys: readonly { readonly key: string; readonly marker?: Marker }[];
  /** What follows the last key's colon. */
  readonly rest: string;
  /** What the schema expects there. */
  readonly shape: Shape;
}

const KEY = /^\s*(?:"([^"]+)"|'([^']+)'|([^:"'[{][^:]*))([+-]?):(:?)/;

const allows = (shape: Shape, ...kinds: Shape["kind"][]): boolean =>
  optionsOf(shape).some(({ kind }) => kinds.includes(kind));

/** The schema tells keys from the value, so a URL or a version range needs no quotes. */
export function splitAssignment(text: string): Assignment {
  const section = sectionNamed(splitMarker(text.split(":")[0].trim()).key);
  const keys: Assignment["keys"][number][] = [];
  let shape: Shape = { kind: "map", fields: SECTION_SCHEMAS, required: [] };
  let rest = text;
  for (let match; allows(shape, "map", "anything") && (match = KEY.exec(rest));) {
    const [whole, double, single, bare, sign, colon] = match;
    const named = bare ? splitMarker(bare.trim()) : { key: double ?? single };
    const inner = shapeOfKey(shape, named.key);
    const isUrl = rest.startsWith("//", whole.length) && allows(shape, "text", "anything");
    if (isUrl || (!inner && allows(shape, "text"))) break;
    keys.push({ key: named.key, marker: ((colon || sign) as Marker | "") || named.marker });
    shape = inner ?? anything;
    rest = rest.slice(whole.length);
  }
  return { section, keys, rest: rest.trim(), shape };
}

function withoutPlaces(node: YamlNode): YamlNode {
  const isPlace = (key: string): boolean => key === "span" || key === "line";
  return JSON.parse(
    JSON.stringify(node, (key, value: unknown) => (isPlace(key) ? undefined : value)),
  ) as YamlNode;
}

function readValue(text: string, shape: Shape): YamlNode {
  const literal: YamlNode = { kind: "scalar", text };
  if (text.startsWith("{") && !allows(shape, "map", "anything", "list")) return literal;
  const isEntry = allows(shape, "list") && /^[\w-]+: /.test(text);
  if (!isEntry && !/^["'[{]/.test(text)) return literal;
  // YAML wants quotes around `%gcc` and `@2`, which the shell has often eaten.
  const quoted =
    text.startsWith("[") && !/["']/.test(text)
      ? text.replace(/(?<=[[,]\s*)[%@][^,\]]*/g, "'$&'")
      : text;
  try {
    return withoutPlaces(parseYaml(quoted, "command line"));
  } catch (error) {
    if (!(error instanceof TspackError)) throw error;
    throw usageError(
      `Cannot read the value ${text}. ${error.message}`,
      "Check its quotes and brackets.",
    );
  }
}

/** The value that an assignment gives. One item stands for a list of it. */
export function assignedValue({ rest, shape }: Assignment): YamlNode {
  const value = readValue(rest, shape);
  const fitsAlone =
    value.kind === "scalar" ? (["text", "boolean", "choice"] as const) : [value.kind];
  const isItem = allows(shape, "list") && !isNull(value) && !allows(shape, ...fitsAlone);
  return isItem ? { kind: "list", items: [value] } : value;
}

/** An assignment as a mapping of sections, yet to be checked. */
export function parseAssignment(text: string): YamlNode {
  const assignment = splitAssignment(text);
  const { keys, rest, shape } = assignment;
  const lacksValue =
    rest === "" ? keys.at(-1)?.marker !== ":" : shape.kind === "map" && /^[\w-]+$/.test(rest);
  if (keys.length === 0 || (lacksValue && rest !== "null")) {
    throw usageError(
      `"${text}" gives no value.`,
      "Write keys and value with colons between them, as in config:build_jobs:4.",
    );
  }
  return keys.reduceRight<YamlNode>(
    (value, key) => ({ kind: "map", entries: [{ ...key, value }] }),
    assignedValue(assignment),
  );
}
