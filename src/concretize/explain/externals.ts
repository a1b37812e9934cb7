/* Why none of a package's externals would do. */
import { providersFrom } from "../../repo/provides.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import { partsOf } from "../encode/request.ts";
import type { Scene, Statement } from "./statement.ts";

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
  const parts = scene.demandsOn(name).flatMap(partsOf);
  return inventory.inputs.externals(name).flatMap(({ spec, source, rejection }) => {
    const missed = parts.find((part) => !spec.satisfies(part));
    const mismatch = missed && `${whatItHas(spec, missed)}, and ${missed} is needed`;
    const reason =
      rejection ??
      inventory.incompatibility(spec) ??
      mismatch ??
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
