import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { variantConstraintsOf } from "../spec/format-attributes.ts";
import { formatSpec } from "../spec/format.ts";
import { variantText } from "../spec/variant.ts";

const MOST_DEPENDENCIES_SHOWN = 4;
const ATTRIBUTE_FORMATS = [
  "{compiler_flags}",
  "{compilers}",
  "namespace={namespace}",
  "platform={platform}",
  "os={os}",
  "target={target}",
];

function ownFacts(node: ConcreteSpec): string[] {
  return [
    ...variantConstraintsOf(node).map((variant) => variantText(variant).trim()),
    ...ATTRIBUTE_FORMATS.map((format) => formatSpec(node, format)),
    node.external ? `(external in ${node.external.path ?? node.external.modules?.join()})` : "",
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

/** For each node, what sets it apart from the others, beyond its name and version. */
export function specDifferences(nodes: readonly ConcreteSpec[]): string[] {
  const own = withoutCommon(nodes.map(ownFacts));
  const labels = nodes.map((node, index) =>
    [node.name, node.version.toString(), ...own[index]].join(" "),
  );
  return nodes.map((node, index) => {
    const twins = nodes.filter((_, other) => labels[other] === labels[index]);
    if (twins.length === 1) return own[index].join(" ");
    const all = dependencyDifferences(twins);
    if (all.flat().length === 0) {
      return [...own[index], "(from another revision of its recipe, or of a dependency's)"].join(
        " ",
      );
    }
    const below = all[twins.indexOf(node)];
    const more = below.length > MOST_DEPENDENCIES_SHOWN ? ["..."] : [];
    return [...own[index], ...below.slice(0, MOST_DEPENDENCIES_SHOWN), ...more].join(" ");
  });
}
