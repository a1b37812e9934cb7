import { join } from "node:path";
import type { CreateRecipeLanguage, LanguageOptions, RecipeLanguage } from "./recipe-language.ts";
import { languageOf, type LanguageName, type RecipeFile } from "./repository.ts";

const IMPORTS: Record<LanguageName, () => Promise<CreateRecipeLanguage>> = {
  python: async () => (await import("./python/language.ts")).pythonLanguage,
  typescript: async () => (await import("./typescript/language.ts")).typescriptLanguage,
};

export type LoadLanguage = (name: LanguageName) => Promise<RecipeLanguage>;
export type LoadedLanguages = Partial<Record<LanguageName, Promise<RecipeLanguage>>>;

/** Loads each language once, when recipe code first has to run. */
export function languageLoader(
  languageOptions: LanguageOptions,
  loaded: LoadedLanguages = {},
): LoadLanguage {
  return (name) =>
    (loaded[name] ??= IMPORTS[name]().then((create) =>
      create({ ...languageOptions, cacheDirectory: join(languageOptions.cacheDirectory, name) }),
    ));
}

export function groupByLanguage<Item>(
  items: readonly Item[],
  fileOf: (item: Item) => RecipeFile,
): [LanguageName, Item[]][] {
  const groups = new Map<LanguageName, Item[]>();
  for (const item of items) {
    const language = languageOf(fileOf(item).path);
    if (!groups.get(language)?.push(item)) groups.set(language, [item]);
  }
  return [...groups];
}
