/* Why none of a package's externals or installations would do. */
import { providersFrom } from "../../repo/provides.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import { partsOf } from "../encode/request.ts";
import type { Scene, Statement } from "./statement.ts";

const MOST_BUILDS_SHOWN = 3;

function whatItHas(node: ConcreteSpec, part: Spec): string {
  const [variant] = part.variants.keys();
  if (variant !== undefined) {
    const value = node.variants.get(variant);
    if (typeof value === "boolean") return `it is ${value ? "+" : "~"}${variant}`;
    return value === undefined
      ? `it does not say ${variant}`
      : `it has ${variant}=${[value].flat().join()}`;
  }
  if (!part.versions.isAny) return `it is version ${node.version}`;
  if (part.target ?? part.os) return `it is for ${node.os} on ${node.target}`;
  const own = node.edges.find(({ spec }) => spec.name === part.edges[0]?.spec.name)?.spec;
  if (own) return `it has %${own.name}@${own.version}`;
  return node.external ? "its entry does not say so" : "it was built otherwise";
}

function mismatchOf(spec: ConcreteSpec, scene: Scene): string | undefined {
  const parts = scene.demandsOn(spec.name).flatMap(partsOf);
  const missed = parts.find((part) => !spec.satisfies(part));
  return missed && `${whatItHas(spec, missed)}, and ${missed} is needed`;
}

function missingVirtual(external: ConcreteSpec, { facts, inventory }: Scene): string | undefined {
  const provides = providersFrom(inventory.inputs.catalog);
  const [virtual] = facts.flatMap(({ kind, name, subject }) =>
    kind === "provides" &&
    name === external.name &&
    !provides(external, new Spec({ name: subject }))
      ? subject
      : [],
  );
  return virtual && `as its entry describes it, it does not provide ${virtual}`;
}

/** Without `otherwise`, leaves out the externals that have no fault of their own. */
export function describeExternals(name: string, scene: Scene, otherwise?: string): Statement[] {
  const { inventory } = scene;
  return inventory.inputs.externals(name).flatMap(({ spec, source, rejection }) => {
    const reason =
      rejection ??
      inventory.incompatibility(spec) ??
      mismatchOf(spec, scene) ??
      missingVirtual(spec, scene) ??
      otherwise;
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

/** The same for what is installed or in a build cache, and could be reused. */
export function describeBuilds(name: string, scene: Scene, otherwise: string): Statement[] {
  const builds = scene.inventory.candidatesOf(name).filter(({ external }) => !external);
  return builds.slice(0, MOST_BUILDS_SHOWN).map((spec) => ({
    text: `The existing build ${name}@${spec.version}/${spec.hash.slice(0, 7)} is rejected: ${mismatchOf(spec, scene) ?? otherwise}`,
    isDetail: true,
  }));
}
