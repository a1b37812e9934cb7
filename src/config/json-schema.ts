import { optionsOf, type MapShape, type Shape } from "./schema.ts";

type JsonSchema = Readonly<Record<string, unknown>>;

const TYPES = {
  text: "string",
  choice: "string",
  list: "array",
  map: "object",
  boolean: "boolean",
  integer: "integer",
  null: "null",
} as const;

/** What tells one kind of mapping from the others: its first required key, as `git` does for includes. */
export const markOf = ({ required }: MapShape): string | undefined => required.at(0);

/**
 * A shape as JSON Schema. Each keyword counts only for its own type, so alternatives need no
 * `anyOf`, whose errors would speak of every branch.
 *
 * With `asWritten`, it describes a file as an editor sees it: `3.10` is a number there, `no` is
 * text, a key may have no value, and `mirrors::` is the key "mirrors:".
 */
export function jsonSchemaOf(
  shape: Shape,
  asWritten = false,
  inner = (one: Shape): object => jsonSchemaOf(one, asWritten),
): JsonSchema {
  const ofMap = ({ fields, required, rest }: MapShape): JsonSchema => ({
    properties: Object.fromEntries(Object.entries(fields).map(([key, one]) => [key, inner(one)])),
    additionalProperties: rest ? inner(rest) : false,
    ...(required.length > 0 && { required }),
    ...(asWritten && { patternProperties: { "[:+-]$": {} } }),
  });
  const ofMaps = ([first, ...others]: MapShape[]): JsonSchema => {
    const mark = markOf(others[0] ?? first);
    if (others.length === 0 || mark === undefined) return ofMap(first);
    const test = { required: [mark], properties: { [mark]: inner(others[0].fields[mark]) } };
    return { if: test, then: ofMap(others[0]), else: ofMaps([first, ...others.slice(1)]) };
  };

  const options = optionsOf(shape);
  const types = new Set<string>();
  const schema: Record<string, unknown> = {};
  for (const option of options) {
    if (option.kind === "anything" || option.kind === "either") return {};
    types.add(TYPES[option.kind]);
    if (option.kind === "integer") schema.minimum = option.minimum;
    if (option.kind === "list") schema.items = inner(option.item);
    Object.assign(schema, option.keywords);
  }
  const maps = options.filter((option) => option.kind === "map");
  const choices = options.flatMap((option) => (option.kind === "choice" ? option.choices : []));
  const takesText = options.some(({ kind }) => kind === "text");
  if (asWritten && types.has("boolean")) choices.push("yes", "no", "on", "off");
  if (choices.length > 0 && !takesText) {
    types.add("string");
    schema.allOf = [{ if: { type: "string" }, then: { enum: choices } }];
  }
  if (asWritten)
    for (const type of ["null", ...(takesText ? ["number", "boolean"] : [])]) types.add(type);
  return { type: [...types], ...schema, ...(maps.length > 0 && ofMaps(maps)), ...shape.keywords };
}
