import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure } from "esbuild";
import { TspackError } from "../../system/errors.ts";
import { cacheNameForPath, readJsonCache, writeJsonCache } from "../../system/cache-file.ts";
import { stampAfterReading, stampOf, type FileStamp } from "../file-stamp.ts";
import { fingerprints } from "../fingerprints.build-time.ts";

export const API_MODULE = "tspack/recipe";

/** A recipe and all that it imports, as one CommonJS module. */
export interface CompiledRecipe {
  readonly path: string;
  readonly code: string;
  /** A source map, whose paths are relative to the recipe's folder. */
  readonly map: string;
  /** The files that went into it. */
  readonly inputs: Readonly<Record<string, FileStamp>>;
}

async function compile(path: string): Promise<CompiledRecipe> {
  const { build } = await import("esbuild");
  const startTime = Date.now();
  const folder = dirname(path);
  try {
    const { outputFiles, metafile } = await build({
      entryPoints: [path],
      absWorkingDir: folder,
      outfile: "recipe.js",
      write: false,
      bundle: true,
      // Paths must stay those that the index watches.
      preserveSymlinks: true,
      platform: "node",
      format: "cjs",
      external: [API_MODULE],
      // It runs as a plain script, which has neither import() nor import.meta.
      supported: { "dynamic-import": false },
      define: {
        "import.meta.dirname": JSON.stringify(folder),
        "import.meta.url": JSON.stringify(pathToFileURL(path).href),
      },
      // The editor's settings have no say in the result.
      tsconfigRaw: {},
      sourcemap: "external",
      sourcesContent: false,
      metafile: true,
      logLevel: "silent",
    });
    const output = (suffix: string): string =>
      outputFiles.find((file) => file.path.endsWith(suffix))?.text ?? "";
    const inputs = Object.keys(metafile.inputs).map((input) => resolve(folder, input));
    const stamps = inputs.map((input) => [input, stampAfterReading(input, startTime)] as const);
    return { path, code: output(".js"), map: output(".map"), inputs: Object.fromEntries(stamps) };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (!first) throw error;
    const file = resolve(folder, first.location?.file ?? path);
    throw new TspackError("BROKEN_RECIPE", first.text, {
      source: { file, line: first.location?.line },
    });
  }
}

/** Starts esbuild only if a file has changed since the last time. */
export async function compileRecipe(path: string, cacheDirectory: string): Promise<CompiledRecipe> {
  const cachePath = join(cacheDirectory, `${cacheNameForPath(dirname(path))}.json`);
  const key = `${fingerprints.typescript} ${path}`;
  const cached = readJsonCache<CompiledRecipe>(cachePath, key);
  if (cached && Object.entries(cached.inputs).every(([input, stamp]) => stampOf(input) === stamp)) {
    return cached;
  }
  const compiled = await compile(path);
  writeJsonCache(cachePath, key, compiled);
  return compiled;
}
