import { compileSchema } from "../system/compile-schema.ts";
import { jsonSchemaOf } from "./json-schema.ts";
import { TOP_LEVEL_SCHEMAS, type TopLevelKey } from "./sections.ts";

const keys = Object.keys(TOP_LEVEL_SCHEMAS) as TopLevelKey[];

/** Each section is a function of its own, which V8 compiles only if a file has that section. */
export const checkConfig = compileSchema(
  {
    type: "object",
    properties: Object.fromEntries(keys.map((key) => [key, { $ref: `#/$defs/${key}` }])),
    $defs: Object.fromEntries(keys.map((key) => [key, jsonSchemaOf(TOP_LEVEL_SCHEMAS[key])])),
  },
  { allErrors: true, inlineRefs: false, messages: false },
);
