import type { VariantDeclaration, VariantValue } from "../../recipe/metadata.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";

/** Variants that any package takes, and that exist only where something sets them. */
export const AUTOMATIC_VARIANTS: readonly string[] = ["dev_path", "commit", "patches"];

/** A spec cannot tell the word "True" from the boolean, so neither does the solver. */
export function normalValue(value: VariantValue): VariantValue {
  if (typeof value === "boolean" || value.length < 4 || value.length > 5) return value;
  const lower = value.toLowerCase();
  return lower === "true" || (lower === "false" ? false : value);
}

export function defaultValues(definition: VariantDeclaration): VariantValue[] {
  const { multi, default: value } = definition;
  return (
    multi && typeof value === "string" ? value.split(",").map((one) => one.trim()) : [value]
  ).map(normalValue);
}

/** The values that a definition names, best first. */
export function rankedValues(definition: VariantDeclaration): VariantValue[] {
  return [
    ...new Set([...defaultValues(definition), ...(definition.values ?? []).map(normalValue)]),
  ];
}

export function allowsValue(definition: VariantDeclaration, value: VariantValue): boolean {
  const wanted = normalValue(value);
  return (
    (definition.values?.some((one) => normalValue(one) === wanted) ?? true) ||
    defaultValues(definition).includes(wanted)
  );
}

export function valuesOn(spec: ConcreteSpec, variant: string): VariantValue[] {
  const value = spec.variants.get(variant);
  return value === undefined ? [] : (typeof value === "object" ? value : [value]).map(normalValue);
}

/** What a concrete spec stores for these values of a variant. */
export function storedValue(
  definition: VariantDeclaration | undefined,
  values: readonly VariantValue[],
): VariantValue | string[] {
  const declared = values.map(
    (value) =>
      [...(definition?.values ?? []), definition?.default ?? value].find(
        (one) => normalValue(one) === value,
      ) ?? value,
  );
  return definition?.multi ? declared.map(String).sort() : declared[0];
}
