import type { PackageGraph } from "./package-graph.ts";
import { script, style } from "./page-assets.build-time.ts";

/** One HTML file that needs no other, and may load none. */
export function writePage(graph: PackageGraph): string {
  // With no "<" in it, no text of a recipe can end the element.
  const data = JSON.stringify(graph).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>Dependency graph</title>
<style>${style}</style>
<body>
<noscript>This page draws its graph with JavaScript.</noscript>
<script type="application/json" id="graph">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
