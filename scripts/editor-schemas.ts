import { jsonSchemaOf } from "../src/config/json-schema.ts";
import { record, type Shape } from "../src/config/schema.ts";
import { SECTION_SCHEMAS, TOP_LEVEL_SCHEMAS } from "../src/config/sections.ts";

/** By the name of the YAML file without its ending: "spack", "config", "packages" and so on. */
export function editorSchemas(): Record<string, object> {
  const { specs, container } = TOP_LEVEL_SCHEMAS;
  const files: Record<string, Shape> = {
    ...SECTION_SCHEMAS,
    spack: record({ specs, ...SECTION_SCHEMAS, container }),
  };
  return Object.fromEntries(
    Object.entries(files).map(([name, shape]) => [
      name,
      {
        $schema: "http://json-schema.org/draft-07/schema#",
        title: `${name}.yaml`,
        ...jsonSchemaOf(record({ [name]: shape }), true),
      },
    ]),
  );
}
