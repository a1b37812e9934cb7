import type { RecipeCatalog } from "../recipe/catalog.ts";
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

export function requireNamespace(repos: Repositories, namespace: string): void {
  const namespaces = repos.repositories.map((repository) => repository.namespace);
  if (namespaces.includes(namespace)) return;
  const advice =
    namespace === "builtin" ? repos.unknownPackageHint : didYouMean(namespace, namespaces);
  throw new TspackError("UNKNOWN_NAMESPACE", `No repository has the namespace "${namespace}".`, {
    hint: advice ?? `The namespaces are: ${namespaces.join(", ")}.`,
  });
}
