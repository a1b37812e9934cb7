import { build, type BuildOptions, type Plugin } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join, relative } from "node:path";
import { writeFileAtomic } from "../src/system/atomic-file.ts";
import { packageRoot } from "../src/system/package-root.ts";
import { UNBUNDLED_LIBRARIES } from "../src/system/unbundled-libraries.ts";
import { buildMonitorPage } from "./build-monitor-page.ts";
import { buildTimeValues } from "./build-time-values.ts";
import { editorSchemas } from "./editor-schemas.ts";
import { licenceNotices } from "./licence-notices.ts";
import { precompiledValidators } from "./precompiled-validators.ts";

const external = UNBUNDLED_LIBRARIES;
/** The pages' bundles are made elsewhere, and hold preact alone. */
const bundledFiles = new Set(["node_modules/preact/package.json"]);

const common = {
  absWorkingDir: packageRoot,
  bundle: true,
  platform: "node",
  target: "node20",
  external,
  write: false,
  logLevel: "warning",
} satisfies BuildOptions;

const commonJs = {
  ...common,
  format: "cjs",
  // The cached bundle runs as a plain script, which has neither import() nor import.meta.
  supported: { "dynamic-import": false },
  define: { "import.meta.dirname": "__dirname", "import.meta.url": "__fileUrl" },
  // Names stay, so that a stack trace can be read.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
} satisfies BuildOptions;

async function bundled(options: BuildOptions): Promise<string> {
  const { outputFiles, metafile } = await build({ ...options, metafile: true });
  for (const file of Object.keys(metafile.inputs)) bundledFiles.add(file);
  return outputFiles?.[0]?.text ?? "";
}

function emit(file: string, text: string): string {
  writeFileAtomic(join(packageRoot, "dist", file), text, { durable: false });
  return text;
}

/** A chunk as the launcher wants it: one function, in ASCII, which is read without any decoding. */
async function emitChunk(file: string, options: BuildOptions): Promise<string> {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const body = (await bundled(options)).replace(/[\u0080-\uffff]/g, escape);
  return emit(
    file,
    `(function (module, require, __dirname, __evaluated) { var exports = module.exports, __filename = __dirname + "/${file}", __fileUrl = "file://" + encodeURI(__filename);\n${body}\n})`,
  );
}

const vendorFile = (library: string): string => `vendor/${library.replaceAll("/", "-")}.cjs`;

/** Keeps each library in a chunk of its own, so that a command reads only those that it uses. */
function vendorChunks(libraries: Set<string>): Plugin {
  return {
    name: "vendor-chunks",
    setup(bundler) {
      bundler.onResolve({ filter: /^[^./]/ }, ({ path }) => {
        if (isBuiltin(path) || external.includes(path)) return undefined;
        libraries.add(path);
        return { path: `./${vendorFile(path)}`, external: true };
      });
    },
  };
}

/** Tells the launcher which modules a run has evaluated, so that it sees when its cache lacks some. */
const noteEvaluation: Plugin = {
  name: "note-evaluation",
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: `${readFileSync(path, "utf8")}\n__evaluated.push(${JSON.stringify(relative(packageRoot, path))});`,
      loader: "ts",
    }));
  },
};

async function buildCommandLine(): Promise<void> {
  const libraries = new Set<string>();
  const bundle = await emitChunk("cli.cjs", {
    ...commonJs,
    entryPoints: ["src/cli/main.ts"],
    plugins: [buildTimeValues, precompiledValidators, noteEvaluation, vendorChunks(libraries)],
  });
  const hash = createHash("sha1").update(bundle);
  const chunks = [...libraries].map((library) =>
    emitChunk(vendorFile(library), {
      ...commonJs,
      minify: true,

      // Without this, an ES module's default export would arrive wrapped twice.
      stdin: {
        contents: `const library = require(${JSON.stringify(library)});
          module.exports = library.__esModule && typeof library.default === "function"
            ? Object.assign(library.default, { ...library })
            : library;`,
        resolveDir: packageRoot,
      },
    }),
  );
  for (const chunk of (await Promise.all(chunks)).sort()) hash.update(chunk);
  const launcher = await bundled({
    ...commonJs,
    entryPoints: ["src/cli/launch.ts"],
    plugins: [buildTimeValues],
    define: { ...commonJs.define, BUILD_ID: JSON.stringify(hash.digest("hex").slice(0, 16)) },
  });
  emit("launch.cjs", launcher);
}

const esModule = {
  ...common,
  format: "esm",
  banner: {
    js: `import { createRequire as nodeRequire } from "node:module";
const require = nodeRequire(import.meta.url);`,
  },
} satisfies BuildOptions;

/** A program's own node_modules has the libraries. What few calls need is in parts that load then. */
async function buildApi(): Promise<void> {
  const { outputFiles } = await build({
    ...esModule,
    entryPoints: ["src/index.ts"],
    packages: "external",
    splitting: true,
    outdir: "dist",
    chunkNames: "api/[name]-[hash]",
    plugins: [buildTimeValues, precompiledValidators],
  });
  rmSync(join(packageRoot, "dist/api"), { recursive: true, force: true });
  for (const { path, text } of outputFiles) emit(relative(join(packageRoot, "dist"), path), text);
}

await Promise.all([
  buildCommandLine(),
  buildMonitorPage(),
  buildApi(),
  bundled({ ...commonJs, entryPoints: ["src/concretize/parallel/worker.ts"] }).then((text) =>
    emit("solver-thread.cjs", text),
  ),
  bundled({ ...esModule, entryPoints: ["src/recipe/api.ts"] }).then((text) =>
    emit("recipe.js", text),
  ),
]);
emit("THIRD-PARTY-NOTICES.txt", licenceNotices(bundledFiles));
for (const [name, schema] of Object.entries(editorSchemas()))
  emit(`schemas/${name}.schema.json`, JSON.stringify(schema));
if (process.argv.includes("--types")) {
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [compiler, "-p", "tsconfig.types.json"], {
    cwd: packageRoot,
    stdio: "inherit",
  });
  // A recipe in a user's repository gets the types of `node:fs` and the like from here.
  cpSync(
    join(packageRoot, "node_modules/@types/node"),
    join(packageRoot, "dist/types/ambient/node"),
    { recursive: true },
  );
}
