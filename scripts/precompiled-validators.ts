import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { transform, type Plugin } from "esbuild";
import { dirname } from "node:path";
import type { Validator } from "../src/system/compile-schema.ts";
import { evaluate } from "./build-time-values.ts";

/** Replaces each `*.validators.ts` module, which has one export, by ajv's code for it. Tests run such modules as they are. */
export const precompiledValidators: Plugin = {
  name: "precompiled-validators",
  setup(bundler) {
    bundler.onLoad({ filter: /\.validators\.ts$/ }, async ({ path }) => {
      const [[name, { schema, options }]] = Object.entries(
        (await evaluate(path)) as Record<string, Validator>,
      );
      const ajv = new Ajv({ ...options, code: { source: true, esm: true } }).addSchema(
        schema,
        name,
      );
      // Every command reads this code, and no message says where in the schema a rule stands.
      const code = standalone.default(ajv, { [name]: name }).replace(/schemaPath:"[^"]*",/g, "");
      const { code: contents } = await transform(code, { minify: true, format: "esm" });
      return { contents, loader: "js", resolveDir: dirname(path) };
    });
  },
};
