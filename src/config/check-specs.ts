/* Specs in config that are first needed once a command has begun to change things. */
import type { Config } from "./config.ts";
import { parseSpecFrom } from "./externals.ts";
import type { SectionName } from "./sections.ts";
import { entriesOf, itemsOf, textOf, type Placed, type YamlNode } from "./yaml/tree.ts";

/** Each leads to a list of specs, or to a mapping whose keys are specs. `*` is any key. */
const PLACES: readonly (readonly [SectionName, ...string[]])[] = [
  ["config", "install_tree", "projections"],
  ["view", "*", "select"],
  ["view", "*", "exclude"],
  ["view", "*", "projections"],
  ["mirrors", "*", "include_binary"],
  ["mirrors", "*", "exclude_binary"],
];

function specsAt(node: YamlNode, [key, ...rest]: readonly string[]): [string, Placed][] {
  const entries = entriesOf(node);
  if (key !== undefined)
    return entries.flatMap((one) =>
      key === "*" || key === one.key ? specsAt(one.value, rest) : [],
    );
  return [
    ...entries.map((entry): [string, Placed] => [entry.key, entry]),
    ...itemsOf(node).map((item): [string, Placed] => [textOf(item) ?? "", item]),
  ];
}

/** Throws, with its file and line, at the first that is malformed. */
export function checkSpecs(config: Config): void {
  for (const [section, ...path] of PLACES) {
    for (const [text, { file = "config", line }] of specsAt(config.node(section), path))
      parseSpecFrom(text, { file, line });
  }
}
