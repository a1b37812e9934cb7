import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RecipeMetadata, VariantDeclaration } from "../../recipe/metadata.ts";
import { ConcreteSpec, type External } from "../../spec/concrete-spec.ts";
import { flagsIn } from "../../spec/flags.ts";
import type { Host } from "../../spec/host.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import type { VariantValue } from "../../spec/variant.ts";
import type { Version } from "../../spec/version.ts";
import { withPackageHash } from "../answer/package-hash.ts";
import { familyOf } from "../inputs/target-order.ts";
import { declarationOf } from "../inputs/version-table.ts";
import {
  allowsValue,
  defaultValues,
  normalValue,
  rankedValues,
  storedValue,
} from "../inputs/variant-values.ts";

/**
 * The default of the first definition that holds, as in Spack, unless the last, which applies, rules
 * it out for this node: an old version may lack the default build system.
 */
function validDefault(holding: readonly VariantDeclaration[], node: ConcreteSpec): VariantValue {
  const applying = holding[holding.length - 1];
  const isValid = (value: string | boolean): boolean =>
    allowsValue(applying, value) &&
    (applying.conditionalValues ?? [])
      .filter((one) => normalValue(one.value) === value)
      .every(({ when }) => when !== null && node.satisfies(when));
  // A later definition that holds wherever an earlier one does replaces it.
  const first = holding.find(({ when }) => !parseSpec(when).satisfies(applying.when)) ?? applying;
  const options = [
    defaultValues(first),
    defaultValues(applying),
    ...rankedValues(applying).map((value) => [value]),
  ];
  return storedValue(applying, options.find((values) => values.every(isValid)) ?? options[1]);
}

/** Fills in what an external's spec leaves open: default variants, this system, and its oldest target. */
export function completeExternal(
  spec: Spec,
  external: External,
  catalog: RecipeCatalog,
  host: Host,
  completion: "architecture_only" | "default_variants" = "default_variants",
): ConcreteSpec {
  const recipe = catalog.metadata(spec.name ?? "", spec.namespace) as RecipeMetadata;
  const version = spec.versions.concreteRangeAsVersion as Version;
  const variants = new Map<string, VariantValue>();
  for (const { name, values } of spec.variants.values()) {
    const definition = recipe.variants.findLast((one) => one.name === name);
    if (values.length === 0 || name === "patches") continue;
    variants.set(
      name,
      values.length > 1
        ? values.map(String).sort()
        : storedValue(definition, values.map(normalValue)),
    );
  }
  const fields = {
    name: recipe.name,
    namespace: recipe.namespace,
    version,
    variants,
    flags: Object.fromEntries([...spec.flags].map(([name, groups]) => [name, flagsIn(groups)])),
    platform: spec.platform ?? host.platform,
    os: spec.os ?? host.os,
    target: spec.target?.split(/[:,]/).find(Boolean) ?? familyOf(host.target),
    external,
  };
  // It shares the map, so it sees each default as soon as that is added; one may be the condition of another.
  const growing = ConcreteSpec.create(fields);
  for (let size = -1; completion === "default_variants" && size !== variants.size;) {
    size = variants.size;
    for (const definition of recipe.variants.toReversed()) {
      if (variants.has(definition.name) || !growing.satisfies(definition.when)) continue;
      const holding = recipe.variants.filter(
        ({ name, when }) => name === definition.name && growing.satisfies(when),
      );
      variants.set(definition.name, validDefault(holding, growing));
    }
  }
  return withPackageHash(growing, [], catalog);
}

/** Spack notes the commit of an external's version after hashing it, so that is no part of the hash. */
export function withDeclaredCommit(node: ConcreteSpec, catalog: RecipeCatalog): ConcreteSpec {
  const recipe = catalog.metadata(node.name, node.namespace) as RecipeMetadata;
  const commit = declarationOf(recipe, node.version)?.commit;
  if (commit === undefined || node.variants.has("commit")) return node;
  const variants = new Map(node.variants).set("commit", commit);
  return ConcreteSpec.create({ ...node, variants, hash: node.hash });
}
