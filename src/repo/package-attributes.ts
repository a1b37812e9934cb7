/* `packages:NAME:package_attributes`, with which a site changes a recipe without copying it. */
import type { Config } from "../config/config.ts";
import type { RecipeMetadata } from "../recipe/metadata.ts";
import type { SourceLocation } from "../system/errors.ts";

export interface PackageAttributes {
  readonly values: Readonly<Record<string, unknown>>;
  sourceOf(key: string): SourceLocation | undefined;
}

export function configuredAttributes(config: Config, name: string): PackageAttributes | undefined {
  const packages = config.get("packages");
  const written = Object.hasOwn(packages, name) ? packages[name]?.package_attributes : undefined;
  if (!written) return undefined;
  const entries = Object.entries(written).map(([key, value]): [string, unknown] => [
    key,
    typeof value === "string" ? config.expandVariables(value) : value,
  ]);
  return {
    values: Object.fromEntries(entries),
    sourceOf: (key) => config.sourceOf(["packages", name, "package_attributes", key]),
  };
}

/** Config spells keys as Python does, whatever the language of the recipe. */
export const camelCase = (key: string): string =>
  key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

const INDEXED_TYPES = new Map([
  ...["homepage", "url", "git", "listUrl"].map((key) => [key, "string"] as const),
  ["listDepth", "number"],
]);

/** The index is shared by all configs, so attributes are laid over it when a recipe is read. */
export function metadataWith(
  metadata: RecipeMetadata,
  attributes: PackageAttributes | undefined,
): RecipeMetadata {
  if (!attributes) return metadata;
  const changes = Object.entries(attributes.values)
    .map(([key, value]) => [camelCase(key), value] as const)
    .filter(([key, value]) => INDEXED_TYPES.get(key) === typeof value);
  return { ...metadata, ...Object.fromEntries(changes) };
}
