import { separatingProjection, type Clash } from "../../modules/clashes.ts";
import type { ModuleLayout } from "../../modules/layout.ts";
import { TspackError } from "../../system/errors.ts";
import { specDifferences } from "../../spec/spec-differences.ts";

const MOST_CLASHES_SHOWN = 20;

function describeClash({ path, modules }: Clash): string {
  const nodes = modules.map(({ node }) => node);
  const lines = specDifferences(nodes).map((difference, at) => {
    const { hash, name, version } = nodes[at];
    const role = modules[at].path === path ? "" : " (needs it as a folder)";
    return `  ${hash.slice(0, 7)} ${name}@${version.toString()} ${difference}`.trimEnd() + role;
  });
  return [`file: ${path}`, ...lines].join("\n");
}

/** One line of YAML for each package, which separates all of its clashes at once. */
function suggestProjections(layout: ModuleLayout, clashes: readonly Clash[]): string[] {
  const involved = [...new Set(clashes.flatMap(({ modules }) => modules))];
  const isShared = ({ modules }: Clash): boolean =>
    modules.some(({ node }) => node.name !== modules[0].node.name);
  const namesOfShared = new Set(
    clashes.filter(isShared).flatMap(({ modules }) => modules.map(({ node }) => node.name)),
  );
  return [...new Set(involved.map(({ node }) => node.name))].map((name) => {
    const modules = involved.filter(({ node }) => node.name === name);
    const current = layout.projectionOf(modules[0].node).value;
    const start = namesOfShared.has(name) ? "{name}/{version}" : current;
    return `  ${name}: '${separatingProjection(modules, start).replaceAll("'", "''")}'`;
  });
}

export function clashError(layout: ModuleLayout, clashes: readonly Clash[]): TspackError {
  const { set, system } = layout.settings;
  const shown = clashes.slice(0, MOST_CLASHES_SHOWN);
  const more = clashes.length > shown.length ? [`and ${clashes.length - shown.length} more`] : [];
  const message = [
    "Name clashes detected in module files, so none was written. The packages differ as shown:",
    ...shown.map(describeClash),
    ...more,
  ];
  const hint = [
    `Raise hash_length, or put this first under modules:${set}:${system.name}:projections:`,
    ...suggestProjections(layout, shown),
  ];
  return new TspackError("MODULE_NAME_CLASH", message.join("\n"), { hint: hint.join("\n") });
}
