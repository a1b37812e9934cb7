/* Turns a swap of packages into the swaps of prefixes that it implies. */
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import { checkReplacement } from "./check.ts";
import { Inspector } from "./inspector.ts";
import { predictionFrom, type Prediction } from "./prediction.ts";

export interface PackageSwap {
  /** Without one, every symbol of the original counts as used. */
  readonly consumer: ConcreteSpec | undefined;
  readonly original: ConcreteSpec;
  readonly replacement: ConcreteSpec;
}

export interface CheckSetting {
  readonly prefixOf: (node: ConcreteSpec) => string;
  readonly variables: Variables;
}

export const runtimeNodesOf = (node: ConcreteSpec): ConcreteSpec[] =>
  node.traverse({ types: LINK_OR_RUN, order: "breadth" });

/** The packages that stay, in the part of the consumer's graph that leads to `target`. */
function dependentsOf(
  consumer: ConcreteSpec,
  target: ConcreteSpec,
  leaving: Set<string>,
): ConcreteSpec[] {
  const staying = new Map([[consumer.hash, consumer]]);
  for (const { edges } of staying.values()) {
    for (const { spec, types } of edges)
      if (!leaving.has(spec.hash) && types.some((type) => LINK_OR_RUN.includes(type)))
        staying.set(spec.hash, spec);
  }
  const needsTarget = ({ edges }: ConcreteSpec): boolean =>
    edges.some(({ spec }) => spec.hash === target.hash);
  return [...staying.values()].filter((node) =>
    runtimeNodesOf(node).some((below) => staying.has(below.hash) && needsTarget(below)),
  );
}

/** As in a transitive splice, the replacement brings its own build of each dependency that both have. */
export async function checkSwap(
  { consumer, original, replacement }: PackageSwap,
  { prefixOf, variables }: CheckSetting,
  inspector = new Inspector(variables),
): Promise<Prediction> {
  if (original.hash === replacement.hash) return predictionFrom([], []);
  const present = consumer ? runtimeNodesOf(consumer).slice(1) : [];
  const shared = runtimeNodesOf(replacement)
    .slice(1)
    .flatMap((next) => {
      const old = present.find(({ name }) => name === next.name);
      return old && prefixOf(old) !== prefixOf(next) ? [[old, next] as const] : [];
    });
  const pairs = [[original, replacement] as const, ...shared];
  const leaving = new Set(pairs.map(([old]) => old.hash));
  const otherMoves = new Map(pairs.map(([old, next]) => [prefixOf(old), prefixOf(next)]));
  const predictions: Prediction[] = [];
  for (const [old, next] of pairs) {
    const consumerPrefixes = consumer ? dependentsOf(consumer, old, leaving).map(prefixOf) : [];
    // What only the original needed goes with it.
    if (consumerPrefixes.length === 0 && old !== original) continue;
    const prefixes = { originalPrefix: prefixOf(old), replacementPrefix: prefixOf(next) };
    predictions.push(
      await checkReplacement({ consumerPrefixes, ...prefixes, otherMoves, variables }, inspector),
    );
  }
  return predictionFrom(
    predictions.flatMap(({ evidence }) => evidence),
    predictions.flatMap(({ libraries }) => libraries),
  );
}
