/* Which build of one lockfile takes the place of which build of another. */
import type { ConcreteEdge, ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasAnyType, LINK_OR_RUN } from "../spec/dependency-type.ts";
import { variantConstraintsOf } from "../spec/format-attributes.ts";
import { formatSpec } from "../spec/format.ts";
import { variantText } from "../spec/variant.ts";
import type { LockedRoot } from "./lockfile.ts";

export interface BuildPair {
  readonly before: ConcreteSpec;
  readonly after: ConcreteSpec;
}

const FORMATS = [
  "{compiler_flags}",
  "namespace={namespace}",
  "os={os}",
  "target={target}",
  "{compilers}",
];

/** All that was chosen for a build, but for its version and dependencies. */
export function attributesOf(node: ConcreteSpec): string[] {
  return [
    // A solve gives the variants in the recipe's order, and a lockfile in order of name.
    ...variantConstraintsOf(node)
      .map((variant) => variantText(variant))
      .sort(),
    ...FORMATS.map((format) => formatSpec(node, format)),
    node.external ? `(external in ${node.external.path ?? node.external.modules?.join()})` : "",
  ]
    .map((text) => text.trim())
    .filter(Boolean);
}

/** Whether two builds differ at most in their dependencies and in the text of their recipe. */
export const isConfiguredAlike = (a: ConcreteSpec, b: ConcreteSpec): boolean =>
  a.name === b.name &&
  a.version.equals(b.version) &&
  attributesOf(a).join() === attributesOf(b).join();

/** A package may be a dependency twice, as a tool and as a library. */
export function edgeLike(edge: ConcreteEdge, node: ConcreteSpec): ConcreteEdge | undefined {
  const named = node.edgesWithBuildTools.filter(({ spec }) => spec.name === edge.spec.name);
  const isLoaded = hasAnyType(edge, LINK_OR_RUN);
  return named.find((other) => hasAnyType(other, LINK_OR_RUN) === isLoaded) ?? named.at(0);
}

function pairRoots(before: readonly LockedRoot[], after: readonly LockedRoot[]): BuildPair[] {
  const [old, fresh] = [new Set(before), new Set(after)];
  const likenesses = [
    ({ node }: LockedRoot) => node.hash,
    ({ group, request }: LockedRoot) => `${group} ${request}`,
    ({ node }: LockedRoot) => node.name,
  ];
  return likenesses.flatMap((keyOf) =>
    [...fresh].flatMap((root) => {
      const match = [...old].find((other) => keyOf(other) === keyOf(root));
      if (!match) return [];
      old.delete(match);
      fresh.delete(root);
      return match.node.name === root.node.name ? { before: match.node, after: root.node } : [];
    }),
  );
}

/** The builds that differ, though the same path leads to them from the same request. Nearest first. */
export function pairBuilds(
  beforeRoots: readonly LockedRoot[],
  afterRoots: readonly LockedRoot[],
): BuildPair[] {
  const pairs = new Map<string, BuildPair>();
  const add = (pair: BuildPair): void => {
    if (pair.before.hash !== pair.after.hash) pairs.set(pair.before.hash + pair.after.hash, pair);
  };
  pairRoots(beforeRoots, afterRoots).forEach(add);
  for (const { before, after } of pairs.values()) {
    for (const edge of after.edgesWithBuildTools) {
      const old = edgeLike(edge, before);
      if (old) add({ before: old.spec, after: edge.spec });
    }
  }
  return [...pairs.values()];
}
