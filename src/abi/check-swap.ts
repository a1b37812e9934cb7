/* Turns a swap of packages into the swaps of prefixes that it implies. */
import { existsSync } from "node:fs";
import { unresolvedIn } from "../elf/unresolved.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import { labelOf } from "../spec/format.ts";
import { swapsOf } from "../spec/splice.ts";
import { checkReplacement } from "./check.ts";
import { Inspector } from "./inspector.ts";
import { predictionFrom, unknown, unsafe, type Prediction } from "./prediction.ts";

export interface PackageSwap {
  /** Without one, every symbol of the original counts as used. */
  readonly consumer: ConcreteSpec | undefined;
  readonly original: ConcreteSpec;
  readonly replacement: ConcreteSpec;
}

export interface SwapCheckOptions {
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

/** What a package was compiled against, where it now loads `library`. A splice makes the two differ. */
export function builtWith(consumer: ConcreteSpec | undefined, library: ConcreteSpec): ConcreteSpec {
  const swaps = consumer ? swapsOf(consumer) : [];
  return swaps.find(({ deployed }) => deployed.hash === library.hash)?.built ?? library;
}

interface Comparison {
  readonly old: ConcreteSpec;
  readonly next: ConcreteSpec;
  readonly consumers: ConcreteSpec[];
}

/** As in a transitive splice, the replacement brings its own build of each dependency that both have. */
function comparisonsFor(
  { consumer, original, replacement }: PackageSwap,
  { prefixOf }: SwapCheckOptions,
): Comparison[] {
  if (!consumer) return [{ old: original, next: replacement, consumers: [] }];
  const present = runtimeNodesOf(consumer).slice(1);
  const shared = runtimeNodesOf(replacement)
    .slice(1)
    .flatMap((next) => {
      const old = present.find(({ name }) => name === next.name);
      return old && prefixOf(old) !== prefixOf(next) ? [[old, next] as const] : [];
    });
  const pairs = [[original, replacement] as const, ...shared];
  const leaving = new Set(pairs.map(([old]) => old.hash));
  return pairs.flatMap(([loaded, next]) => {
    // What only the original needed has no dependents, and goes with it.
    const byBuild = new Map<string, Comparison>([
      [loaded.hash, { old: loaded, next, consumers: [] }],
    ]);
    for (const dependent of dependentsOf(consumer, loaded, leaving)) {
      const old = builtWith(dependent, loaded);
      const consumers = [...(byBuild.get(old.hash)?.consumers ?? []), dependent];
      byBuild.set(old.hash, { old, next, consumers });
    }
    return [...byBuild.values()];
  });
}

/** With nothing to compare, a spliced package can only be shown not to run. */
function withoutBuild(
  { old, next, consumers }: Comparison,
  { prefixOf }: SwapCheckOptions,
): Prediction {
  const users = consumers.filter((one) =>
    runtimeNodesOf(one).some(({ hash }) => hash === next.hash),
  );
  const message = `${consumers[0].name} was built with ${labelOf(old)}, and that build is gone.`;
  const faults = users.flatMap((one) => unresolvedIn(prefixOf(one), () => {}));
  return predictionFrom(
    [
      ...faults.map((fault) => unsafe("missing-symbol", `${fault}.`)),
      unknown("not-checked", message),
    ],
    [],
  );
}

/** Each dependent is checked as it was built, whatever has been spliced into it since. */
export async function checkSwap(
  swap: PackageSwap,
  options: SwapCheckOptions,
  inspector = new Inspector(options.variables),
): Promise<Prediction> {
  const { prefixOf, variables } = options;
  const comparisons = comparisonsFor(swap, options);
  const otherMoves = new Map(comparisons.map(({ old, next }) => [prefixOf(old), prefixOf(next)]));
  const predictions: Prediction[] = [];
  for (const comparison of comparisons) {
    const { old, next, consumers } = comparison;
    if (old.hash === next.hash || (swap.consumer && consumers.length === 0)) continue;
    const consumerPrefixes = consumers.map((one) => prefixOf(one.buildSpec ?? one));
    const prefixes = { originalPrefix: prefixOf(old), replacementPrefix: prefixOf(next) };
    const isSpliced = consumers.some(({ buildSpec }) => buildSpec);
    const request = {
      consumerPrefixes,
      ...prefixes,
      otherMoves,
      specs: [old, next] as const,
      variables,
    };
    predictions.push(
      isSpliced && ![prefixOf(old), ...consumerPrefixes].every(existsSync)
        ? withoutBuild(comparison, options)
        : await checkReplacement(request, inspector),
    );
  }
  return predictionFrom(
    predictions.flatMap(({ evidence }) => evidence),
    predictions.flatMap(({ libraries }) => libraries),
  );
}
