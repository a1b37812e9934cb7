import { canonicalTypes, hasAnyType, LINK_OR_RUN } from "./dependency-type.ts";
import { mergeFlags } from "./flags.ts";
import { sortedUnique } from "./sorting.ts";
import type { Spec, SpecEdge } from "./spec.ts";
import { intersectTargets } from "./target-range.ts";
import { mergeVariants, variantText } from "./variant.ts";

/** The two parts that keep specs from being merged. Returned, not thrown: asking is common. */
export class Contradiction {
  constructor(
    private readonly left: string,
    private readonly right: string,
  ) {}

  toString(): string {
    return `${this.left} contradicts ${this.right}`;
  }
}

const differ = (a: string | undefined, b: string | undefined): boolean =>
  a !== undefined && b !== undefined && a !== b && a !== "*" && b !== "*";

const narrower = (a: string | undefined, b: string | undefined): string | undefined =>
  a === undefined || a === "*" ? (b ?? a) : a;

export function mergeSpecs(a: Spec, b: Spec): Spec | Contradiction {
  if (differ(a.name, b.name)) return new Contradiction(`${a.name}`, `${b.name}`);
  for (const key of ["namespace", "platform", "os"] as const) {
    if (differ(a[key], b[key])) return new Contradiction(`${key}=${a[key]}`, `${key}=${b[key]}`);
  }
  const [shorterHash, hash] = [a.hash ?? "", b.hash ?? ""].sort();
  if (!hash.startsWith(shorterHash)) return new Contradiction(`/${a.hash}`, `/${b.hash}`);

  const versions = a.versions.intersection(b.versions);
  if (!versions) return new Contradiction(`@${a.versions}`, `@${b.versions}`);

  const target = a.target && b.target ? intersectTargets(a.target, b.target) : a.target || b.target;
  if (a.target && !target) return new Contradiction(`target=${a.target}`, `target=${b.target}`);

  const variants = new Map(a.variants);
  for (const [name, added] of b.variants) {
    const present = variants.get(name);
    const merged = present ? mergeVariants(present, added) : added;
    if (!merged) return new Contradiction(variantText(present ?? added), variantText(added));
    variants.set(name, merged);
  }

  const edges = [...a.edges];
  for (const edge of b.edges) {
    const namedOnce = (side: Spec): boolean =>
      side.edges.filter(({ spec }) => spec.name === edge.spec.name).length === 1;
    const contradiction = addEdge(edges, edge, namedOnce(a) && namedOnce(b));
    if (contradiction) return contradiction;
  }

  return a.with({
    name: a.name ?? b.name,
    namespace: a.namespace ?? b.namespace,
    versions,
    variants,
    flags: mergeFlags(a.flags, b.flags),
    platform: narrower(a.platform, b.platform),
    os: narrower(a.os, b.os),
    target,
    hash: hash || undefined,
    edges,
  });
}

/** A package may appear twice below one node, but only as a build tool and as a library. */
function typesShareNode(a: SpecEdge, b: SpecEdge): boolean {
  return hasAnyType(a, b.types) || (hasAnyType(a, LINK_OR_RUN) && hasAnyType(b, LINK_OR_RUN));
}

/**
 * Appends `edge`, or folds it into the edge that leads to the same node. `joinUntyped` says
 * whether an edge without dependency types counts as the same as one that has some.
 */
export function addEdge(
  edges: SpecEdge[],
  edge: SpecEdge,
  joinUntyped: boolean,
): Contradiction | undefined {
  const rivals = edges.filter(
    ({ spec, when }) =>
      spec.name === edge.spec.name &&
      (spec.name !== undefined || spec.toString() === edge.spec.toString()) &&
      when?.toString() === edge.when?.toString(),
  );
  const same =
    rivals.find((rival) => rival.types.join() === edge.types.join()) ??
    rivals.find((rival) => typesShareNode(rival, edge)) ??
    rivals.find((rival) => joinUntyped && (rival.types.length === 0 || edge.types.length === 0));
  if (!same) return void edges.push(edge);
  const spec = mergeSpecs(same.spec, edge.spec);
  if (spec instanceof Contradiction) return new Contradiction(`${same.spec}`, `${edge.spec}`);
  edges[edges.indexOf(same)] = {
    spec,
    direct: same.direct || edge.direct,
    propagate: same.propagate || edge.propagate,
    types: canonicalTypes([...same.types, ...edge.types]),
    virtuals: sortedUnique([...same.virtuals, ...edge.virtuals]),
    when: same.when,
  };
  return undefined;
}
