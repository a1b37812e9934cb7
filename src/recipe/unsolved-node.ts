import { ConcreteSpec } from "../spec/concrete-spec.ts";
import { Version } from "../spec/version.ts";
import type { RecipeMetadata } from "./metadata.ts";

export type Machine = Pick<ConcreteSpec, "platform" | "os" | "target">;

/** One version with default variants and no dependencies: enough to ask a recipe for sources. */
export function unsolvedNode(
  metadata: RecipeMetadata,
  version: string,
  host: Machine,
): ConcreteSpec {
  const { name, namespace } = metadata;
  const variants = new Map(
    metadata.variants.map(({ name, multi, default: value }) => [
      name,
      multi ? String(value).split(",") : value,
    ]),
  );
  return ConcreteSpec.create({
    name,
    namespace,
    version: Version.parse(version),
    variants,
    ...host,
  });
}
