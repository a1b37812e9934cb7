/*
 * Schemas as plain data, from which the types of the sections are derived. The schema, not YAML,
 * decides what a scalar is: `3.10` is text where a version belongs, and `no` is false only where a
 * boolean does.
 */
export interface MapShape {
  readonly kind: "map";
  readonly fields: Readonly<Record<string, Shape>>;
  readonly required: readonly string[];
  /** The shape of keys that `fields` does not name. Without it they are unknown. */
  readonly rest?: Shape;
}

export type Shape = Kind & {
  /** Further keywords of JSON Schema, such as `maxLength`. */
  readonly keywords?: object;
};

type Kind =
  | { readonly kind: "text"; readonly isSpec?: boolean }
  | { readonly kind: "boolean" | "null" | "anything" }
  | { readonly kind: "integer"; readonly minimum: number }
  | { readonly kind: "choice"; readonly choices: readonly string[] }
  | { readonly kind: "list"; readonly item: Shape }
  | { readonly kind: "either"; readonly options: readonly Shape[] }
  | MapShape;

/** `type` exists only for the compiler. */
export type Schema<Value = unknown> = Shape & { readonly type?: Value };
export type ValueOf<S extends Schema> = Exclude<S["type"], undefined>;

type Fields = Readonly<Record<string, Schema>>;
type Values<F extends Fields, Required extends keyof F> = {
  readonly [Key in Required]: ValueOf<F[Key]>;
} & { readonly [Key in Exclude<keyof F, Required>]?: ValueOf<F[Key]> };

export const text: Schema<string> = { kind: "text" };
export const specText: Schema<string> = { kind: "text", isSpec: true };
export const boolean: Schema<boolean> = { kind: "boolean" };
export const nothing: Schema<null> = { kind: "null" };
export const anything: Schema = { kind: "anything" };
export const texts = list(text);
export const specTexts = list(specText);

export function integer(minimum: number): Schema<number> {
  return { kind: "integer", minimum };
}

export function choice<const Choice extends string>(...choices: Choice[]): Schema<Choice> {
  return { kind: "choice", choices };
}

export function list<Item extends Schema>(item: Item): Schema<readonly ValueOf<Item>[]> {
  return { kind: "list", item };
}

/** The first option that fits is taken, so put text last. */
export function either<const Options extends Schema[]>(
  ...options: Options
): Schema<ValueOf<Options[number]>> {
  return { kind: "either", options };
}

/** A mapping with these keys and no others. */
export function record<F extends Fields, const Required extends keyof F & string = never>(
  fields: F,
  required: readonly Required[] = [],
): Schema<Values<F, NoInfer<Required>>> {
  return { kind: "map", fields, required };
}

/** A mapping whose keys users choose, apart from those in `fields`. */
export function dictionary<Rest extends Schema>(
  rest: Rest,
): Schema<Readonly<Record<string, ValueOf<Rest>>>>;
export function dictionary<Rest extends Schema, F extends Fields>(
  rest: Rest,
  fields: F,
): Schema<Values<NoInfer<F>, never> & Readonly<Record<string, ValueOf<Rest>>>>;
export function dictionary(rest: Schema, fields: Fields = {}): Schema {
  return { kind: "map", fields, required: [], rest };
}

export function withKeywords<Given extends Schema>(schema: Given, keywords: object): Given {
  return { ...schema, keywords };
}

export function optionsOf(shape: Shape): readonly Shape[] {
  return shape.kind === "either" ? shape.options.flatMap(optionsOf) : [shape];
}

/** The shape of the value under `key`, if a mapping of this shape may have that key. */
export function shapeOfKey(shape: Shape, key: string): Shape | undefined {
  for (const option of optionsOf(shape)) {
    if (option.kind === "anything") return option;
    if (option.kind !== "map") continue;
    const found = Object.hasOwn(option.fields, key) ? option.fields[key] : option.rest;
    if (found) return found;
  }
  return undefined;
}
