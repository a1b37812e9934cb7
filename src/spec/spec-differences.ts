import type { ConcreteSpec } from "./concrete-spec.ts";
import { variantConstraintsOf } from "./format-attributes.ts";
import { formatSpec } from "./format.ts";
import { variantText } from "./variant.ts";

const MOST_DEPENDENCIES_SHOWN = 4;
const OTHER_RECIPE = "(from another revision of its recipe, or of a dependency's)";
const ATTRIBUTE_FORMATS = [
  "{compiler_flags}",
  "{compilers}",
  "namespace={namespace}",
  "platform={platform}",
  "os={os}",
  "target={target}",
];

/** Such as "%c=gcc@13.2.0" and "target=zen2". */
export const attributesOf = (node: ConcreteSpec): string[] =>
  ATTRIBUTE_FORMATS.map((format) => formatSpec(node, format)).filter(Boolean);

export const externalText = ({ external }: ConcreteSpec): string =>
  external ? `(external in ${external.path ?? external.modules?.join()})` : "";

function ownFacts(node: ConcreteSpec): string[] {
  return [
    ...variantConstraintsOf(node).map((variant) => variantText(variant).trim()),
    ...attributesOf(node),
    externalText(node),
  ].filter(Boolean);
}

/** Leaves in each list only what some other list lacks. */
function withoutCommon(lists: readonly (readonly string[])[]): string[][] {
  return lists.map((list) => list.filter((fact) => !lists.every((other) => other.includes(fact))));
}

/** How the dependencies differ, by their own attributes: a hash differs all the way up. */
function dependencyDifferences(nodes: readonly ConcreteSpec[]): string[][] {
  const graphs = nodes.map((node) => node.traverse({ root: false, order: "breadth" }));
  const differences = nodes.map((): string[] => []);
  for (const name of new Set(graphs.flat().map((node) => node.name))) {
    const found = graphs.map((graph) => graph.find((node) => node.name === name));
    const present = found.filter((node) => node !== undefined);
    const facts = withoutCommon(
      present.map((node) => [`@${node.version.toString()}`, ...ownFacts(node)]),
    );
    if (present.length === nodes.length && facts.flat().length === 0) continue;
    found.forEach((node, index) => {
      if (!node) return;
      const text = facts[present.indexOf(node)].join(" ");
      differences[index].push(`^${name}${/^\w/.test(text) ? " " : ""}${text}`);
    });
  }
  return differences;
}

const abridged = (differences: string[]): string[] =>
  differences
    .slice(0, MOST_DEPENDENCIES_SHOWN)
    .concat(differences.length > MOST_DEPENDENCIES_SHOWN ? "..." : []);

/** For each node, what sets it apart from the others, beyond its name and version. */
export function specDifferences(nodes: readonly ConcreteSpec[]): string[] {
  const own = withoutCommon(nodes.map(ownFacts));
  const labels = nodes.map((node, index) =>
    [node.name, node.version.toString(), ...own[index]].join(" "),
  );
  const below = new Map<ConcreteSpec, string[]>();
  for (const label of new Set(labels)) {
    const twins = nodes.filter((_, index) => labels[index] === label);
    if (twins.length === 1) continue;
    const all = dependencyDifferences(twins);
    twins.forEach((node, index) =>
      below.set(node, all.flat().length === 0 ? [OTHER_RECIPE] : abridged(all[index])),
    );
  }
  return nodes.map((node, index) => [...own[index], ...(below.get(node) ?? [])].join(" "));
}
