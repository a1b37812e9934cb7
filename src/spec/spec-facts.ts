/* A graph as flat statements, which `diff` compares. Their kinds and word order are Spack's. */
import type { ConcreteSpec } from "./concrete-spec.ts";
import { compareText } from "./sorting.ts";

export const FACT_KINDS = [
  "build_spec",
  "depends_on",
  "external",
  "hash",
  "namespace",
  "node",
  "node_compiler",
  "node_flag",
  "node_os",
  "node_platform",
  "node_target",
  "package_hash",
  "variant_value",
  "version",
  "virtual_node",
  "virtual_on_edge",
] as const;

export type FactKind = (typeof FACT_KINDS)[number];
export type Fact = readonly [kind: FactKind, words: string];

export interface FactComparison {
  readonly shared: Fact[];
  readonly onlyInFirst: Fact[];
  readonly onlyInSecond: Fact[];
}

function factsOfNode(node: ConcreteSpec, ignored: readonly string[]): Fact[] {
  const facts: Fact[] = [["node", node.name]];
  const state = (kind: FactKind, ...words: string[]): number =>
    facts.push([kind, [node.name, ...words].join(" ").trimEnd()]);
  state("namespace", node.namespace);
  state("version", node.version.toString());
  state("node_platform", node.platform);
  state("node_os", node.os);
  state("node_target", node.target);
  state("hash", node.hash);
  const { packageHash, external, buildSpec, legacyCompiler } = node;
  if (packageHash) state("package_hash", packageHash);
  if (external) state("external", external.path ?? external.modules?.join() ?? "");
  if (buildSpec) state("build_spec", buildSpec.hash);
  if (legacyCompiler) state("node_compiler", `${legacyCompiler.name}@${legacyCompiler.version}`);
  for (const [name, value] of [...node.variants, ["patches", node.patches] as const]) {
    const values = typeof value === "boolean" ? [value ? "True" : "False"] : [value].flat();
    for (const each of values) state("variant_value", name, each);
  }
  // Whole, since the order of flags matters.
  for (const [name, flags] of Object.entries(node.flags))
    if (flags.length > 0) state("node_flag", name, ...flags);
  for (const { spec, types, virtuals } of node.edges) {
    if (ignored.includes(spec.name)) continue;
    for (const type of types) state("depends_on", spec.name, type);
    for (const virtual of virtuals) {
      state("virtual_on_edge", spec.name, virtual);
      facts.push(["virtual_node", virtual]);
    }
  }
  return facts;
}

function factsOfGraph(root: ConcreteSpec, ignored: readonly string[]): Map<string, Fact> {
  const nodes = new Map([[root.hash, root]]);
  for (const { edges } of nodes.values()) {
    for (const { spec } of edges) if (!ignored.includes(spec.name)) nodes.set(spec.hash, spec);
  }
  const facts = [...nodes.values()].flatMap((node) => factsOfNode(node, ignored));
  const keyed = facts.map((fact) => [fact.join(" "), fact] as const);
  return new Map(keyed.sort(([a], [b]) => compareText(a, b)));
}

/** Sorted. The dependencies named in `ignored` do not count, nor what only they lead to. */
export function compareFacts(
  first: ConcreteSpec,
  second: ConcreteSpec,
  ignored: readonly string[] = [],
): FactComparison {
  const [a, b] = [first, second].map((root) => factsOfGraph(root, ignored));
  const select = (facts: Map<string, Fact>, test: (key: string) => boolean): Fact[] =>
    [...facts].filter(([key]) => test(key)).map(([, fact]) => fact);
  return {
    shared: select(a, (key) => b.has(key)),
    onlyInFirst: select(a, (key) => !b.has(key)),
    onlyInSecond: select(b, (key) => !a.has(key)),
  };
}
