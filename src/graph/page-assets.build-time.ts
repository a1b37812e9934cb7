import { buildSync } from "esbuild";
import { join } from "node:path";
import { packageRoot } from "../system/package-root.ts";

function bundled(file: string): string {
  const entryPoints = [join(packageRoot, "src/graph/page", file)];
  const options = {
    entryPoints,
    bundle: true,
    minify: true,
    target: "es2023",
    write: false,
  } as const;
  return buildSync(options).outputFiles[0].text;
}

export const script: string = bundled("main.tsx");
export const style: string = bundled("style.css");
