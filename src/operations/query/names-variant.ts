import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import { recipeIfReadable } from "../../repo/recipe-if-readable.ts";
import { Spec } from "../../spec/spec.ts";

/** The start of a word, `^` and `%` each begin a package, unless `=` makes the name a key. */
const PACKAGE_NAME = /(?:^|[\s^%])(?:[\w-]+\.)*(\w[\w-]*)(?![\w.-]*:?=)(?=[\s@+~/^%]|$)/g;

/** The package that the next variant of an unfinished spec would be about. */
export const lastPackageIn = (text: string): string | undefined =>
  [...text.matchAll(PACKAGE_NAME)].at(-1)?.[1];

/** Whether a package has the variant, by its recipe or as it is installed. For a virtual, any provider. */
export async function hasVariant(
  context: Context,
  name: string,
  variant: string,
): Promise<boolean> {
  const installed = storeOf(context).query(new Spec({ name }));
  if (installed.some(({ spec }) => spec.variants.has(variant))) return true;
  const repos = await (await import("../../context/repos.ts")).reposAboutPackage(context, name);
  return (repos.has(name) ? [name] : repos.providersOf(name)).some((one) =>
    recipeIfReadable(repos, { name: one })?.variants.some((declared) => declared.name === variant),
  );
}
