import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { Spec } from "../../spec/spec.ts";
import type { Warn } from "../../system/errors.ts";

/**
 * Before Spack 1.0, `hdf5 %gcc +mpi` gave the variant to hdf5; now it goes to gcc. Where only the
 * package has the variant, the old meaning is the only sensible one. `name` is for an anonymous spec.
 */
export function withVariantsMovedBack(
  spec: Spec,
  catalog: RecipeCatalog,
  warn: Warn,
  name = spec.name,
): Spec {
  if (spec.edges.length === 0) return spec;
  const has = (owner: string | undefined, variant: string): boolean =>
    (owner !== undefined &&
      catalog.has(owner) &&
      catalog.metadata(owner)?.variants.some((one) => one.name === variant)) ??
    false;
  const variants = new Map(spec.variants);
  const edges = spec.edges.map((edge) => {
    const child = withVariantsMovedBack(edge.spec, catalog, warn);
    const kept = new Map(child.variants);
    for (const [variant, constraint] of edge.direct ? child.variants : []) {
      if (has(child.name, variant) || !has(spec.name ?? name, variant) || variants.has(variant))
        continue;
      variants.set(variant, constraint);
      kept.delete(variant);
    }
    return { ...edge, spec: child.with({ variants: kept }) };
  });
  const moved = spec.with({ variants, edges });
  if (variants.size > spec.variants.size) {
    warn(
      `Reading "${spec}" as "${moved}". Variants after a % belong to what follows it, so put the package's own first.`,
    );
  }
  return moved;
}
