import type { PlannedPackage } from "../../operations/install/preview-install.ts";
import { countOf } from "../../system/count-of.ts";
import type { Paint } from "../../system/paint.ts";
import { packageLine } from "./install-lines.ts";

const SECTIONS: readonly [PlannedPackage["action"], mark: string, heading: string][] = [
  ["external", "e", "Would use # from outside the store"],
  ["reuse", "+", "Would reuse #"],
  ["unpack", " ", "Would download # from a build cache"],
  ["rewire", " ", "Would rewire #"],
  ["check", " ", "Would check # for changes, and build what has changed"],
  ["build", " ", "Would build #"],
  ["unavailable", "x", "Would fail to find # in a build cache"],
];

export function previewLines(planned: readonly PlannedPackage[], paint: Paint): string[] {
  const lines = SECTIONS.flatMap(([action, mark, heading]) => {
    const nodes = planned.filter((one) => one.action === action).map(({ node }) => node);
    if (nodes.length === 0) return [];
    const title = `${heading.replace("#", countOf(nodes.length, "package"))}:`;
    return [title, ...nodes.map((node) => `  ${packageLine(mark, node, "", paint)}`)];
  });
  const downloads = [...new Set(planned.flatMap((one) => one.downloads))];
  if (downloads.length === 0) return lines;
  const title = `Would download ${countOf(downloads.length, "source")}, from a mirror or from:`;
  return [...lines, title, ...downloads.map((url) => `  ${url}`)];
}
