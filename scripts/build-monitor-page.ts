import { build } from "esbuild";
import { writeFileAtomic } from "../src/system/atomic-file.ts";
import { packageRoot } from "../src/system/package-root.ts";

/** Writes the script and the style sheet of the monitor's page to dist/monitor. */
export async function buildMonitorPage(): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: packageRoot,
    entryPoints: { page: "src/monitor/page/main.tsx", style: "src/monitor/page/styles/all.css" },
    outdir: "dist/monitor",
    bundle: true,
    format: "esm",
    target: "es2023",
    minify: true,
    write: false,
    logLevel: "warning",
  });
  for (const { path, contents } of outputFiles) writeFileAtomic(path, contents, { durable: false });
}
