import { FALSE, not, TRUE } from "../../sat/literal.ts";
import { flagsIn } from "../../spec/flags.ts";
import type { Spec } from "../../spec/spec.ts";
import type { Fact } from "../facts.ts";
import { normalValue } from "../inputs/variant-values.ts";
import type { Cause } from "./claim.ts";
import type { FlagOrigin } from "./flags.ts";
import { endsOf } from "./match.ts";
import { PackageNode } from "./package-node.ts";
import { propagateEdge, propagateFlags, propagateVariant } from "./propagation.ts";
import type { Vertex } from "./vertex.ts";

/** Records that, under `cause`, the variants and flags in `spec` are set on purpose. */
export function credit(vertex: Vertex, spec: Spec, cause: Cause, origin: FlagOrigin): void {
  if (!(vertex instanceof PackageNode) || cause.literal === FALSE) return;
  if (spec.variants.size + spec.flags.size + spec.edges.length === 0) return;
  vertex.whenEncoded((encoded) => {
    const { logic } = encoded.problem;
    for (const variant of spec.variants.values()) {
      if (variant.propagate) propagateVariant(vertex, variant, cause.literal);
      if (variant.name === "patches") continue;
      for (const value of variant.values)
        encoded.variants.named(variant.name).credit(normalValue(value), cause);
    }
    for (const [name, groups] of spec.flags) {
      const author = (cause.owner ?? vertex).name;
      if (origin === "request") encoded.flags.request(name, flagsIn(groups), cause);
      encoded.flags.grant({ ...cause, origin, author, name, flags: flagsIn(groups) });
      const flags = flagsIn(groups.filter(({ propagate }) => propagate));
      if (flags.length > 0) propagateFlags(encoded, { ...cause, origin, author, name, flags });
    }
    for (const edge of spec.edges) {
      if (edge.propagate) propagateEdge(vertex, edge, cause.literal);
      const applies = logic.and(cause.literal, edge.when ? vertex.matches(edge.when) : TRUE);
      for (const [child, literal] of endsOf(encoded, edge)) {
        const ground = cause.ground === undefined ? undefined : logic.and(cause.ground, literal);
        credit(
          child,
          edge.spec,
          { literal: logic.and(applies, literal), owner: cause.owner ?? vertex, ground },
          edge.when && origin === "request" ? "condition" : origin,
        );
      }
    }
  });
}

/** Under `cause` the vertex satisfies `spec`, because of `fact`. */
export function impose(
  vertex: Vertex,
  spec: Spec,
  fact: Fact,
  cause: Cause,
  origin: FlagOrigin,
): void {
  vertex.problem.rule(fact, [not(cause.literal), vertex.matches(spec)]);
  credit(vertex, spec, cause, origin);
}
