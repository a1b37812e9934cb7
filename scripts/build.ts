import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { packageRoot } from "../src/system/package-root.ts";
import { buildCommandLine } from "./build-command-line.ts";
import { buildMonitorPage } from "./build-monitor-page.ts";
import { buildTimeValues } from "./build-time-values.ts";
import { bundled, bundledFiles, bundledParts, commonJs, emit, esModule } from "./bundling.ts";
import { editorSchemas } from "./editor-schemas.ts";
import { licenceNotices } from "./licence-notices.ts";
import { precompiledValidators } from "./precompiled-validators.ts";

/** A program's own node_modules has the libraries. What few calls need is in parts that load then. */
async function buildApi(): Promise<void> {
  const parts = await bundledParts({
    ...esModule,
    entryPoints: ["src/index.ts"],
    packages: "external",
    splitting: true,
    outdir: "dist",
    chunkNames: "api/[name]-[hash]",
    plugins: [buildTimeValues, precompiledValidators],
  });
  rmSync(join(packageRoot, "dist/api"), { recursive: true, force: true });
  for (const { path, text } of parts) emit(relative(join(packageRoot, "dist"), path), text);
}

await Promise.all([
  buildCommandLine(),
  buildMonitorPage(),
  buildApi(),
  bundled({ ...commonJs, entryPoints: ["src/concretize/parallel/worker.ts"] }).then((text) =>
    emit("solver-thread.cjs", text),
  ),
  bundled({ ...commonJs, entryPoints: ["src/install/file-thread.ts"] }).then((text) =>
    emit("file-thread.cjs", text),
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
