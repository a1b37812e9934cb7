import { compileSchema } from "../system/compile-schema.ts";
import { jsonSchemaOf } from "./json-schema.ts";
import type { Shape } from "./schema.ts";
import { TOP_LEVEL_SCHEMAS } from "./sections.ts";

const $defs: Record<string, object> = {};
const places = new Map<string, object>();

/** Each distinct mapping becomes one function, which V8 compiles only if a file has such a mapping. */
function refer(shape: Shape): object {
  const schema = jsonSchemaOf(shape, false, refer);
  if (!("properties" in schema || "if" in schema)) return schema;
  const text = JSON.stringify(schema);
  if (!places.has(text)) {
    $defs[places.size] = schema;
    places.set(text, { $ref: `#/$defs/${places.size}` });
  }
  return places.get(text) as object;
}

const properties = Object.fromEntries(
  Object.entries(TOP_LEVEL_SCHEMAS).map(([key, shape]) => [key, refer(shape)]),
);

export const checkConfig = compileSchema(
  { type: "object", properties, $defs },
  { allErrors: true, inlineRefs: false, messages: false },
);
