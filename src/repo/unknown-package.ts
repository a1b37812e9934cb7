import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { RecipeMetadata } from "../recipe/metadata.ts";
import type { Spec } from "../spec/spec.ts";
import { TspackError, type SourceLocation } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import type { Repositories } from "./repositories.ts";

const PREFIXES = ["py-", "r-", "perl-", "lib"];

export function unknownPackageError(
  catalog: RecipeCatalog,
  name: string,
  source?: SourceLocation,
): TspackError {
  const prefixed = PREFIXES.map((prefix) => prefix + name).filter((each) => catalog.has(each));
  const suggestion =
    prefixed.length > 0
      ? `Did you mean ${prefixed.join(" or ")}?`
      : didYouMean(name, [...catalog.packageNames(), ...catalog.virtualNames()]);
  const hint = [suggestion, catalog.unknownPackageHint].filter(Boolean).join("\n");
  return new TspackError("UNKNOWN_PACKAGE", `Unknown package "${name}".`, {
    hint: hint || "`tspack list WORD` searches the names, and `tspack repo add` adds recipes.",
    source,
  });
}

/** The recipe of a package that the user named. */
export function requireRecipe(
  repos: Repositories,
  { name = "", namespace }: Pick<Spec, "name" | "namespace">,
): RecipeMetadata {
  if (namespace !== undefined) requireNamespace(repos, namespace);
  const recipe = repos.metadata(name, namespace);
  if (recipe) return recipe;
  const providers = repos.providersOf(name);
  if (providers.length > 0) {
    throw new TspackError("VIRTUAL_PACKAGE", `${name} is a virtual package, so it has no recipe.`, {
      hint: `Its providers are: ${providers.join(", ")}.`,
    });
  }
  if (!repos.has(name)) throw unknownPackageError(repos, name);
  const message = `The repository ${namespace} has no package "${name}".`;
  throw new TspackError("UNKNOWN_PACKAGE", message, {
    hint: `Did you mean ${repos.recipeFile(name)?.repository.namespace}.${name}?`,
  });
}

export function requireNamespace(repos: Repositories, namespace: string): void {
  const namespaces = repos.repositories.map((repository) => repository.namespace);
  if (namespaces.includes(namespace)) return;
  const advice =
    namespace === "builtin" ? repos.unknownPackageHint : didYouMean(namespace, namespaces);
  throw new TspackError("UNKNOWN_NAMESPACE", `No repository has the namespace "${namespace}".`, {
    hint: advice ?? `The namespaces are: ${namespaces.join(", ")}.`,
  });
}
