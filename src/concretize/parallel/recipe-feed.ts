import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { nameInSpec } from "../../repo/index/dependency-names.ts";
import { recipeIfReadable } from "../../repo/recipe-if-readable.ts";
import type { PackedDependencyNames, PackedRecipe } from "./protocol.ts";

/**
 * What one thread is sent of a catalog. A question costs more than a recipe does, so a reply also has
 * what the thread is likely to ask for next. Nothing is sent twice.
 */
export class RecipeFeed {
  readonly #sentNames = new Set<string>();
  readonly #unsent: Iterator<PackedRecipe>;
  #sentCount = 0;

  /** The feeds of all threads share `texts`, which has each recipe that any has asked for. */
  constructor(
    private readonly catalog: RecipeCatalog,
    private readonly texts: Map<string, string>,
  ) {
    this.#unsent = texts.entries();
  }

  /** The recipe, those that it always needs, and those that other threads have asked for meanwhile. */
  recipesWith(name: string): PackedRecipe[] {
    const recipe = !this.texts.has(name) && this.catalog.metadata(name);
    if (recipe) this.#addWithNeeds(recipe);
    const news: PackedRecipe[] = [];
    for (; this.#sentCount < this.texts.size; this.#sentCount++)
      news.push(this.#unsent.next().value as PackedRecipe);
    return news;
  }

  /** For the package and all that could be below it, as JSON. */
  dependencyNamesBelow(start: string): string {
    const found: PackedDependencyNames = [];
    const names = new Set([start]);
    for (const name of names) {
      if (this.#sentNames.has(name)) continue;
      this.#sentNames.add(name);
      const children = this.catalog.dependencyNamesOf(name);
      found.push([name, [...children]]);
      for (const child of [...children.keys(), ...this.catalog.providersOf(name)]) names.add(child);
    }
    return JSON.stringify(found);
  }

  #addWithNeeds(first: RecipeMetadata): void {
    const recipes = new Set([first]);
    for (const recipe of recipes) {
      this.texts.set(recipe.name, JSON.stringify(recipe));
      for (const { spec, when, types } of recipe.dependencies) {
        if (when !== "" || types.includes("test")) continue;
        const name = nameInSpec(spec);
        const needed = !this.texts.has(name) && recipeIfReadable(this.catalog, { name });
        if (needed) recipes.add(needed);
      }
    }
  }
}
