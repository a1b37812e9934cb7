import type { ErrorObject } from "ajv";
import { TspackError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import { checkConfig } from "./config.validators.ts";
import { anything, optionsOf, record, shapeOfKey, type Shape } from "./schema.ts";
import { TOP_LEVEL_SCHEMAS, type TopLevelKey } from "./sections.ts";
import { formatConfigPath, optionFor, settle, type Settling } from "./settle.ts";
import { renderInline } from "./yaml/render.ts";
import { isNull, nodeAt, NULL_NODE, toValue, type YamlNode } from "./yaml/tree.ts";

export interface Validation extends Settling {
  /** For a value that is to be merged into another, which may have the required keys. */
  readonly isPartial?: boolean;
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

/** Says in the file's own terms what ajv found. */
function explain(
  root: YamlNode,
  { instancePath, keyword, params }: ErrorObject,
  file: string,
): TspackError {
  let [node, shape]: [YamlNode, Shape] = [root, record(TOP_LEVEL_SCHEMAS)];
  const path: (string | number)[] = [];
  for (const step of instancePath.split("/").slice(1)) {
    const option = optionFor(node, shape);
    const key = step.replaceAll("~1", "/").replaceAll("~0", "~");
    path.push(option.kind === "list" ? Number(key) : key);
    shape = option.kind === "list" ? option.item : (shapeOfKey(option, key) ?? anything);
    node = nodeAt(node, path.slice(-1)) ?? node;
  }
  const found =
    node.kind === "scalar" ? `"${node.text}"` : node.kind === "list" ? "a list" : "a mapping";
  const [problem, hint] =
    keyword === "required"
      ? [`has no "${params.missingProperty as string}"`, "Add that key."]
      : [`must be ${describe(shape)}, not ${found}`, mismatchHint(node, optionsOf(shape))];
  const source = { file, line: node.line };
  return new TspackError("INVALID_CONFIG", `${formatConfigPath(path)} ${problem}.`, {
    source,
    hint,
  });
}

/** Checks a mapping that may have these keys. `toValue` of the result has their schemas' types. */
export function validate(
  node: YamlNode,
  keys: readonly TopLevelKey[],
  settings: Validation,
): YamlNode {
  const settled = settle(
    node,
    record(Object.fromEntries(keys.map((key) => [key, TOP_LEVEL_SCHEMAS[key]]))),
    settings,
  );
  if (checkConfig(toValue(settled))) return settled;
  const passed = settings.isPartial ? ["if", "required"] : ["if"];
  const error = checkConfig.errors?.find(({ keyword }) => !passed.includes(keyword));
  if (error) throw explain(settled, error, settings.file);
  return settled;
}

/** Checks that a node is a mapping with no keys but these, and none twice. The values are not looked at. */
export function validateKeys(node: YamlNode, keys: readonly string[], settings: Validation): void {
  if (node.kind !== "map") return void validate(node, [], settings);
  const entries = node.entries.map((entry) => ({ ...entry, value: NULL_NODE }));
  settle(
    { ...node, entries },
    record(Object.fromEntries(keys.map((key) => [key, anything]))),
    settings,
  );
}
