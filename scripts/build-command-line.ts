/* Writes dist/cli.cjs, a row of chunks with a table of them at its end, and the launcher. */
import type { Plugin } from "esbuild";
import { createHash } from "node:crypto";
import { isBuiltin } from "node:module";
import { basename } from "node:path";
import { UNBUNDLED_LIBRARIES } from "../src/system/unbundled-libraries.ts";
import { buildTimeValues } from "./build-time-values.ts";
import { bundled, bundledParts, commonJs, emit } from "./bundling.ts";
import { chunkFunction } from "./chunk-function.ts";
import { precompiledValidators } from "./precompiled-validators.ts";

/** Leaves out the libraries and adds their names to `libraries`: each becomes one chunk. */
function collectLibraries(libraries: Set<string>): Plugin {
  return {
    name: "collect-libraries",
    setup(bundler) {
      bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) => {
        if (kind === "entry-point") return undefined;
        if (!isBuiltin(path) && !UNBUNDLED_LIBRARIES.includes(path)) libraries.add(path);
        return { path, external: true };
      });
    },
  };
}

const libraryBody = (library: string): Promise<string> =>
  bundled({
    ...commonJs,
    minify: true,
    // Without this, an ES module's default export would arrive wrapped twice.
    stdin: {
      contents: `const library = require(${JSON.stringify(library)});
        module.exports = library.__esModule && typeof library.default === "function"
          ? Object.assign(library.default, { ...library })
          : library;`,
      resolveDir: commonJs.absWorkingDir,
    },
  });

/** One function, in ASCII, which is read without any decoding. */
function asChunk(body: string): string {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const ascii = body.replace(/[\u0080-\uffff]/g, escape);
  return `(function(module,exports,require,__load,__import,__dirname,__filename,__fileUrl){${ascii}\n})\n`;
}

export async function buildCommandLine(): Promise<void> {
  const found = new Set<string>();
  const parts = await bundledParts({
    ...commonJs,
    format: "esm",
    supported: {},
    splitting: true,
    outdir: "dist",
    entryPoints: ["src/cli/main.ts"],
    plugins: [buildTimeValues, precompiledValidators, collectLibraries(found)],
  });
  const libraries = [...found].sort();
  const names = [...libraries, ...parts.map(({ path }) => `./${basename(path)}`)];
  const positions = new Map(names.map((name, position) => [name, position]));
  const bodies = [
    ...(await Promise.all(libraries.map(libraryBody))).map((body) => ({ body, imports: [] })),
    ...parts.map(({ text }) => chunkFunction(text, (path) => positions.get(path) ?? path)),
  ];
  let text = "";
  const append = (piece: string): number[] => [(text += piece).length - piece.length, piece.length];
  const chunks = bodies.map(({ body, imports }) => ({ range: append(asChunk(body)), imports }));
  const table = append(JSON.stringify(chunks));
  const id = createHash("sha1").update(text).digest("hex").slice(0, 16);
  const launcher = await bundled({
    ...commonJs,
    entryPoints: ["src/cli/launch.ts"],
    plugins: [buildTimeValues],
    define: {
      ...commonJs.define,
      BUNDLE: JSON.stringify({ id, main: positions.get("./main.js"), libraries, table }),
    },
  });
  emit("cli.cjs", text);
  emit("launch.cjs", launcher);
}
