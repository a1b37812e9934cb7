/* `++variant`, `cflags==` and `%%compiler`: what a spec passes down to its dependencies. */
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import { Spec, type SpecEdge } from "../../spec/spec.ts";
import { LINK, RUN } from "../../spec/type-set.ts";
import type { VariantConstraint } from "../../spec/variant.ts";
import { normalValue } from "../inputs/variant-values.ts";
import { LANGUAGES } from "../languages.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { FlagGrant } from "./flags.ts";
import { Flow } from "./flow.ts";
import type { PackageNode } from "./package-node.ts";

/** Missing a propagated compiler costs twice what missing a configured preference does. */
const PROPAGATED_PREFERENCE = 2;

/** The variant binds wherever it exists and allows the value, along edges of every type but to compilers. */
export function propagateVariant(
  source: PackageNode,
  constraint: VariantConstraint,
  condition: Literal,
): void {
  const { problem } = source;
  const { logic } = problem;
  const flow = new Flow(problem, undefined, true).addSource(source, condition).spread();
  const subject = new Spec({ variants: new Map([[constraint.name, constraint]]) });
  const fact = { kind: "propagation", name: source.name, subject } as const;
  const values = constraint.values.map(normalValue);
  problem.encodedNodes.observe((node) => {
    if (node === source || !node.encoded) return;
    if (!node.encoded.outline.variants.has(constraint.name)) return;
    const variant = node.encoded.variants.named(constraint.name);
    for (const definition of variant.resolved) {
      const allowed = values.filter((value) => definition.allows(value));
      if (allowed.length > 0)
        variant.inherit(allowed, logic.and(flow.demand(node), definition.applies), fact);
    }
  });
}

/** Whether each compiler of `source` compiles the same language for `node`. */
function sharesCompilers(source: EncodedPackage, node: EncodedPackage): Literal {
  const { logic } = source.problem;
  return logic.all(
    LANGUAGES.flatMap((language) =>
      (source.dependencies.named(language)?.arcs ?? []).map(({ literal }, copy) =>
        logic.or(not(literal), node.dependencies.named(language)?.arcs[copy].literal ?? FALSE),
      ),
    ),
  );
}

/** The flags go to what the source loads and its compilers build, unless a request gives that its own. */
export function propagateFlags(source: EncodedPackage, grant: FlagGrant): void {
  const { problem } = source;
  const { name, flags } = grant;
  const flow = new Flow(problem, LINK | RUN).addSource(source.node, grant.literal).spread();
  const subject = new Spec({ flags: new Map([[name, [{ flags, propagate: true }]]]) });
  const fact = { kind: "propagation", name: source.node.name, subject } as const;
  problem.encodedNodes.observe(({ encoded, isRuntime }) => {
    if (!encoded || encoded === source || isRuntime) return;
    const literal = problem.logic.all([
      flow.demand(encoded.node),
      sharesCompilers(source, encoded),
      not(encoded.flags.isRequested(name)),
    ]);
    encoded.flags.inherit(source.node, { ...grant, literal, ground: undefined }, fact);
  });
}

/** The edge becomes a preference for everything that the source links to or runs. */
export function propagateEdge(source: PackageNode, edge: SpecEdge, condition: Literal): void {
  const { problem } = source;
  const flow = new Flow(problem, LINK | RUN).addSource(source, condition).spread();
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
      node.encoded?.prefer(preference, flow.at(node), PROPAGATED_PREFERENCE);
  });
}
