import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { RecipeMetadata } from "../recipe/metadata.ts";
import { hasErrorCode } from "../system/errors.ts";

/** Nothing for a recipe that is gone or broken, which must not stop work on an installation. */
export function recipeIfReadable(
  catalog: Pick<RecipeCatalog, "metadata">,
  { name, namespace }: { readonly name: string; readonly namespace?: string },
): RecipeMetadata | undefined {
  try {
    return catalog.metadata(name, namespace) ?? catalog.metadata(name);
  } catch (error) {
    if (hasErrorCode(error, "BROKEN_RECIPE")) return undefined;
    throw error;
  }
}
