/* Why none of a package's externals would do. */
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { partsOf } from "../encode/request.ts";
import type { Fact } from "../facts.ts";
import { specsIn } from "../inputs/inventory.ts";
import type { SpecCache } from "../inputs/spec-cache.ts";
import type { Scene, Statement } from "./statement.ts";

/** The specs that a fact wants some node to satisfy. */
export function demandsIn(fact: Fact, specs: SpecCache): Spec[] {
  const named = (spec: Spec): Spec => (spec.name ? spec : spec.with({ name: fact.name }));
  if (fact.kind === "request" || fact.kind === "constraint") return [fact.subject];
  if (fact.kind === "dependency" || fact.kind === "injected")
    return [named(specs.spec(fact.subject.spec))];
  return fact.kind === "requirement" && fact.subject.kind !== "conflict"
    ? fact.subject.members.map(named)
    : [];
}

function whatItHas(external: ConcreteSpec, part: Spec): string {
  const [variant] = part.variants.keys();
  if (variant !== undefined) {
    const value = external.variants.get(variant);
    if (typeof value === "boolean") return `it is ${value ? "+" : "~"}${variant}`;
    return value === undefined
      ? `it does not say ${variant}`
      : `it has ${variant}=${[value].flat().join()}`;
  }
  if (!part.versions.isAny) return `it is version ${external.version}`;
  if (part.target ?? part.os) return `it is for ${external.os} on ${external.target}`;
  const own = external.edges.find(({ spec }) => spec.name === part.edges[0]?.spec.name)?.spec;
  return own ? `it has %${own.name}@${own.version}` : "its entry does not say so";
}

/** Without `otherwise`, leaves out the externals that have no fault of their own. */
export function describeExternals(
  name: string,
  { facts, inventory }: Scene,
  otherwise?: string,
): Statement[] {
  const demands = facts
    .flatMap((fact) => demandsIn(fact, inventory.setting.specs))
    .flatMap(specsIn);
  const parts = demands.filter((spec) => spec.name === name).flatMap(partsOf);
  return inventory.setting.externals(name).flatMap(({ spec, source, rejection }) => {
    const missed = parts.find((part) => !spec.satisfies(part));
    const mismatch = missed && `${whatItHas(spec, missed)}, and ${missed} is needed`;
    const reason = rejection ?? inventory.incompatibility(spec) ?? mismatch ?? otherwise;
    const place = spec.external?.path ?? spec.external?.modules?.join(", ");
    return reason
      ? {
          text: `The external ${name}@${spec.version} in ${place} is rejected: ${reason}`,
          source,
          isDetail: true,
        }
      : [];
  });
}
