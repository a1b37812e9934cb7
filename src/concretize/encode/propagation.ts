/* `++variant` and `%%compiler`: what a spec passes down to its dependencies. */
import { not, type Literal } from "../../sat/literal.ts";
import { Spec, type SpecEdge } from "../../spec/spec.ts";
import type { VariantConstraint } from "../../spec/variant.ts";
import { normalValue } from "../inputs/variant-values.ts";
import { Flow } from "./flow.ts";
import type { PackageNode } from "./package-node.ts";
import { encodePreference } from "./requirements.ts";

/** Missing a propagated compiler costs twice what missing a configured preference does. */
const PROPAGATED_PREFERENCE = 2;

/** The variant binds wherever it exists and allows the value, along edges of every type. */
export function propagateVariant(
  source: PackageNode,
  constraint: VariantConstraint,
  condition: Literal,
): void {
  const { problem } = source;
  const { logic } = problem;
  const flow = new Flow(problem).addSource(source, condition).spread();
  const subject = new Spec({ variants: new Map([[constraint.name, constraint]]) });
  const fact = { kind: "propagation", name: source.name, subject } as const;
  const values = constraint.values.map(normalValue);
  problem.encodedNodes.observe((node) => {
    if (node === source || !node.encoded) return;
    const variant = node.encoded.variants.named(constraint.name);
    for (const { applies, declaration, ranked } of variant.resolved) {
      const allowed = values.filter(
        (value) => declaration.values === null || ranked.includes(value),
      );
      if (allowed.length === 0) continue;
      const binds = logic.and(flow.demand(node), applies);
      for (const value of allowed) problem.rule(fact, [not(binds), variant.has(value)]);
      // Unless a rule sets more, the propagated values are the only ones.
      if (declaration.multi)
        problem.rule(fact, [not(binds), variant.isSet.literal, variant.hasOnly(allowed)]);
      for (const value of allowed) variant.excuse(value, { literal: binds });
    }
  });
}

/** The edge becomes a preference for everything that the source links to or runs. */
export function propagateEdge(source: PackageNode, edge: SpecEdge, condition: Literal): void {
  const { problem } = source;
  const flow = new Flow(problem, ["link", "run"]).addSource(source, condition).spread();
  const plain = { ...edge, propagate: false };
  const usesVirtual = (name: string): Spec =>
    new Spec({
      edges: [
        { spec: new Spec({ name }), direct: true, propagate: false, types: [], virtuals: [] },
      ],
    });
  const edges = edge.virtuals.map((virtual) => ({
    ...plain,
    virtuals: [virtual],
    when: usesVirtual(virtual),
  }));
  const preferences = (edges.length > 0 ? edges : [plain]).map((one) => new Spec({ edges: [one] }));
  problem.encodedNodes.observe((node) => {
    if (node === source) return;
    for (const preference of preferences)
      encodePreference(node, preference, flow.at(node), PROPAGATED_PREFERENCE);
  });
}
