import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../system/package-root.ts";
import type { Reply } from "./reply.ts";

const FILES = new Map([
  ["/", { path: "share/spack/monitor/index.html", type: "text/html" }],
  ["/style.css", { path: "dist/monitor/style.css", type: "text/css" }],
  ["/icon.svg", { path: "share/spack/monitor/icon.svg", type: "image/svg+xml" }],
  ["/page.js", { path: "dist/monitor/page.js", type: "text/javascript" }],
]);

export function pageFile(pathname: string): Reply | undefined {
  const file = FILES.get(pathname);
  return file && { status: 200, type: file.type, body: readFileSync(join(packageRoot, file.path)) };
}
