/* Whether a solved node's `package_hash` still names what its recipe would build. */
import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { RecipeMetadata } from "../recipe/metadata.ts";
import { recipeIfReadable } from "../repo/recipe-if-readable.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { SPEC_FORMAT } from "../spec/node-json.ts";
import { rewriteGraph } from "../spec/rewrite-graph.ts";
import { traverseNodes } from "../spec/traverse.ts";
import {
  ownPackageHash,
  packageHash,
  withPackageHash,
  type AppliedPatch,
} from "./answer/package-hash.ts";
import { lastDeclared, patchesOfNodes } from "./answer/patches.ts";
import { SpecCache } from "./inputs/spec-cache.ts";

export interface PatchingCatalog extends RecipeCatalog {
  /** The packages whose recipes have patches for this dependency. */
  patchersOf(name: string): readonly string[];
}

const PADDED_SHA256 = /^[a-z2-7]{52}====$/;

/** Undefined for a node that is not built, or whose own recipe is gone or broken. */
function recipeOf(node: ConcreteSpec, catalog: RecipeCatalog): RecipeMetadata | undefined {
  const recipe = node.external || node.buildSpec ? undefined : recipeIfReadable(catalog, node);
  return recipe?.namespace === node.namespace ? recipe : undefined;
}

/** Those of the node's patches that some recipe still declares. */
export function declaredPatches(node: ConcreteSpec, catalog: PatchingCatalog): AppliedPatch[] {
  if (node.patches.length === 0) return [];
  const own = recipeOf(node, catalog)?.patches ?? [];
  const fromDependents = (): typeof own =>
    catalog
      .patchersOf(node.name)
      .flatMap((name) => catalog.metadata(name)?.dependencies ?? [])
      .flatMap(({ patches }) => patches ?? []);
  return [...new Set(node.patches)].flatMap(
    (sha256) => lastDeclared(sha256, own) ?? lastDeclared(sha256, fromDependents()) ?? [],
  );
}

/**
 * False too where there is no telling: Spack before 1.0, whose nodes have an older format, hashed
 * recipes in ways of its own.
 */
export function hasChangedRecipe(node: ConcreteSpec, catalog: PatchingCatalog): boolean {
  const recipe = recipeOf(node, catalog);
  if (!recipe || node.specFormat < SPEC_FORMAT || !PADDED_SHA256.test(node.packageHash ?? ""))
    return false;
  const patches = declaredPatches(node, catalog);
  const due = patchesOfNodes(new Map([[node, recipe]]), { specs: new SpecCache(), catalog });
  return (
    !due.get(node)?.every(({ sha256 }) => node.patches.includes(sha256)) ||
    (node.packageHash !== packageHash(recipe, node, patches, catalog) &&
      node.packageHash !== ownPackageHash(recipe, node, patches))
  );
}

/** Gives the `stale` nodes the patches and hashes of the present recipes, and changes nothing else. */
export function withRenewedHashes(
  roots: readonly ConcreteSpec[],
  stale: ReadonlySet<string>,
  catalog: RecipeCatalog,
): ConcreteSpec[] {
  const recipes = traverseNodes(roots).flatMap((node) => {
    const recipe = recipeOf(node, catalog);
    return recipe ? [[node, recipe] as const] : [];
  });
  const patches = patchesOfNodes(new Map(recipes), { specs: new SpecCache(), catalog });
  return rewriteGraph(roots, (node, original) => {
    const due = stale.has(original.hash) ? patches.get(original) : undefined;
    return due && withPackageHash(node, due, catalog);
  });
}
