import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { parseSpec } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";

/** Answers whether a node's recipe provides a virtual such as `mpi@3:`. */
export function providersFrom(
  catalog: RecipeCatalog,
): (node: ConcreteSpec, virtual: Spec) => boolean {
  return (node, virtual) => {
    if (!virtual.name || !catalog.providersOf(virtual.name).includes(node.name)) return false;
    const declared = catalog.metadata(node.name)?.provides ?? [];
    return declared.some(({ spec, when }) => {
      const provided = parseSpec(spec);
      return (
        provided.name === virtual.name &&
        provided.versions.intersects(virtual.versions) &&
        node.satisfies(when)
      );
    });
  };
}
