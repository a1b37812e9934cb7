import { jsonSchemaOf } from "../config/json-schema.ts";
import { compileSchema } from "../system/compile-schema.ts";
import { RECORD_SCHEMAS } from "./records.ts";
import { REPORT_FORMAT } from "./vocabulary.ts";

const oneOf = Object.entries(RECORD_SCHEMAS).map(([kind, shape]) => {
  const schema = jsonSchemaOf(shape);
  return { ...schema, properties: { ...(schema.properties as object), kind: { const: kind } } };
});

/** It fills in defaults, and drops the members that a later tspack may have added. */
export const checkReport = compileSchema(
  {
    type: "object",
    required: ["format", "records"],
    properties: {
      format: { const: REPORT_FORMAT },
      records: {
        type: "array",
        items: { type: "object", discriminator: { propertyName: "kind" }, oneOf },
      },
    },
  },
  { discriminator: true, removeAdditional: true, useDefaults: true },
);
