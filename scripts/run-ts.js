// Runs a TypeScript script on Node 20, which cannot strip types itself.
import { buildSync } from "esbuild";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [script] = process.argv.splice(2, 1);
const outfile = resolve(import.meta.dirname, "../dist/scripts", `${basename(script, ".ts")}.js`);
buildSync({
  entryPoints: [script],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  sourcemap: "inline",
  // Some modules load a slow library with require(), only when they need it.
  banner: {
    js: `const require = process.getBuiltinModule("module").createRequire(import.meta.url);`,
  },
});
await import(pathToFileURL(outfile).href);
