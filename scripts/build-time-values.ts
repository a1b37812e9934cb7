import { build, type Plugin } from "esbuild";
import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageRoot } from "../src/system/package-root.ts";

/** The exports of a TypeScript module. */
export async function evaluate(path: string): Promise<Record<string, unknown>> {
  const outfile = join(packageRoot, "dist", "scripts", `${randomUUID()}.js`);
  await build({
    entryPoints: [path],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  const values = (await import(pathToFileURL(outfile).href)) as Record<string, unknown>;
  rmSync(outfile);
  return values;
}

/**
 * Evaluates each `*.build-time.ts` module while bundling and inlines its exports as JSON, so the
 * work and the libraries behind them cost nothing at start-up. Tests run such modules as they are.
 */
export const buildTimeValues: Plugin = {
  name: "build-time-values",
  setup(bundler) {
    bundler.onLoad({ filter: /\.build-time\.ts$/ }, async ({ path }) => {
      const values = await evaluate(path);
      const lines = Object.entries(values).map(
        ([name, value]) =>
          `export const ${name} = JSON.parse(${JSON.stringify(JSON.stringify(value))});`,
      );
      return { contents: lines.join("\n"), loader: "js" };
    });
  },
};
