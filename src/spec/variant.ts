import { quoteValue } from "./quoting.ts";
import { compareText, sortedUnique } from "./sorting.ts";

export interface VariantConstraint {
  readonly name: string;
  /** Sorted. Empty for `name=*`. */
  readonly values: readonly (string | boolean)[];
  /** These values and no others: `name:=a,b`, and every boolean. */
  readonly exact: boolean;
  readonly propagate: boolean;
}

/** What a concrete node holds. An array belongs to a multi-valued variant. */
export type VariantValue = boolean | string | readonly string[];

const ON = [true];
const OFF = [false];

export function booleanVariant(name: string, on: boolean, propagate: boolean): VariantConstraint {
  return { name, values: on ? ON : OFF, exact: true, propagate };
}

/** The boolean that "True" or "false" spells, in any case. */
export function spelledBoolean(text: string): boolean | undefined {
  if (text.length !== 4 && text.length !== 5) return undefined;
  const lower = text.toLowerCase();
  return lower === "true" ? true : lower === "false" ? false : undefined;
}

/** The constraint `name=text`. */
export function valuedVariant(
  name: string,
  text: string,
  exact: boolean,
  propagate: boolean,
): VariantConstraint {
  const on = spelledBoolean(text);
  if (on !== undefined) return booleanVariant(name, on, propagate);
  if (text === "*") return { name, values: [], exact: false, propagate };
  return { name, values: sortedUnique(text.split(",")), exact, propagate };
}

function matches(name: string, value: string | boolean, wanted: string | boolean): boolean {
  if (value === wanted) return true;
  if (typeof value !== "string") return false;
  if (typeof wanted === "boolean") return spelledBoolean(value) === wanted;
  // A patch is named by any prefix of its checksum.
  return name === "patches" && value.startsWith(wanted);
}

/** Whether a variant that has exactly `values` meets the constraint. */
export function valuesSatisfy(
  values: readonly (string | boolean)[],
  { name, values: wanted, exact }: VariantConstraint,
): boolean {
  if (exact && values.length !== wanted.length) return false;
  return wanted.every((one) => values.some((value) => matches(name, value, one)));
}

export function variantSatisfies(a: VariantConstraint, b: VariantConstraint): boolean {
  return (a.exact || !b.exact) && valuesSatisfy(a.values, b);
}

/** The constraint that says both, or undefined when they contradict each other. */
export function mergeVariants(
  a: VariantConstraint,
  b: VariantConstraint,
): VariantConstraint | undefined {
  const propagate = a.propagate && b.propagate;
  if (a.exact && valuesSatisfy(a.values, b)) return { ...a, propagate };
  if (b.exact && valuesSatisfy(b.values, a)) return { ...b, propagate };
  if (a.exact || b.exact) return undefined;
  return { ...a, values: sortedUnique([...a.values, ...b.values]), propagate };
}

export function variantText({ name, values, exact, propagate }: VariantConstraint): string {
  if (typeof values[0] === "boolean") return (values[0] ? "+" : "~").repeat(+propagate + 1) + name;
  const value = values.length === 0 ? "*" : values.join(",");
  return `${name}${exact ? ":" : ""}${propagate ? "==" : "="}${quoteValue(value)}`;
}

/** Booleans first, run together; then the others, each after a space. */
export function variantsText(variants: Iterable<VariantConstraint>): string {
  let booleans = "";
  let others = "";
  for (const variant of [...variants].sort((a, b) => compareText(a.name, b.name))) {
    if (typeof variant.values[0] === "boolean") booleans += variantText(variant);
    else others += ` ${variantText(variant)}`;
  }
  return booleans + others;
}
