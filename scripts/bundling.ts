import { build, type BuildOptions, type OutputFile } from "esbuild";
import { join } from "node:path";
import { writeFileAtomic } from "../src/system/atomic-file.ts";
import { packageRoot } from "../src/system/package-root.ts";
import { UNBUNDLED_LIBRARIES } from "../src/system/unbundled-libraries.ts";

/** For the licence notices. The pages' bundles are made elsewhere, and hold preact alone. */
export const bundledFiles = new Set(["node_modules/preact/package.json"]);

const common = {
  absWorkingDir: packageRoot,
  bundle: true,
  platform: "node",
  target: "node20",
  external: UNBUNDLED_LIBRARIES,
  logLevel: "warning",
} satisfies BuildOptions;

export const commonJs = {
  ...common,
  format: "cjs",
  // Cached code runs as a plain script, which has neither import() nor import.meta.
  supported: { "dynamic-import": false },
  define: { "import.meta.dirname": "__dirname", "import.meta.url": "__fileUrl" },
  // Names stay, so that a stack trace can be read.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
} satisfies BuildOptions;

export const esModule = {
  ...common,
  format: "esm",
  banner: {
    js: `import { createRequire as nodeRequire } from "node:module";
const require = nodeRequire(import.meta.url);`,
  },
} satisfies BuildOptions;

export async function bundledParts(options: BuildOptions): Promise<OutputFile[]> {
  const { outputFiles, metafile } = await build({ ...options, write: false, metafile: true });
  for (const file of Object.keys(metafile.inputs)) bundledFiles.add(file);
  return outputFiles;
}

export const bundled = async (options: BuildOptions): Promise<string> =>
  (await bundledParts(options))[0].text;

export function emit(file: string, text: string): void {
  writeFileAtomic(join(packageRoot, "dist", file), text, { durable: false });
}
