/* Turns the directives of a checked definition into metadata. */
import { isLanguage } from "../spec/compiler-names.ts";
import { DEPENDENCY_TYPES, type DependencyType } from "../spec/dependency-type.ts";
import { parseSpec } from "../spec/parse.ts";
import type { DefinitionPart } from "./checks.ts";
import type {
  DependencyDefinition,
  Directives,
  PatchDefinition,
  VariantDefinition,
} from "./definition.ts";
import type {
  DependencyDeclaration,
  Directive,
  PatchDeclaration,
  RecipeMetadata,
  VariantDeclaration,
} from "./metadata.ts";

export interface Declarer {
  /** The condition and the source line of a directive. */
  directive(part: DefinitionPart, when?: string): Directive;
  patch(written: string | PatchDefinition, part: DefinitionPart): PatchDeclaration;
}

export type Declarations = Pick<RecipeMetadata, keyof Directives | "providedTogether">;

type ItemOf<List> = NonNullable<List> extends readonly (infer Item)[] ? Item : never;

/** The items of the list `owner[key]`, each with its place. */
export function itemsOf<Owner extends object, Key extends keyof Owner & string>(
  owner: Owner,
  key: Key,
  part: DefinitionPart,
): [ItemOf<Owner[Key]>, DefinitionPart][] {
  const list = (owner[key] ?? []) as ItemOf<Owner[Key]>[];
  return list.map((item, index) => [item, part.member(owner, key).member(list, index)]);
}

/** A bare string stands for a directive with only a spec. */
export function longForm<Long extends { spec: unknown }>(item: string | Long): Long {
  return typeof item === "string" ? ({ spec: item } as Long) : item;
}

function declareVariant(
  name: string,
  variant: VariantDefinition,
  directive: Directive,
): VariantDeclaration {
  const { default: chosen, values, disjointSets, description, sticky = false } = variant;
  const common = { name, description, sticky, ...directive };
  if (typeof chosen === "boolean")
    return { ...common, default: chosen, multi: false, values: [true, false] };
  const listed = typeof values === "function" ? undefined : (values ?? disjointSets?.flat());
  const conditionalValues = listed?.filter((each) => typeof each !== "string");
  return {
    ...common,
    default: [chosen].flat().join(","),
    multi: variant.multi ?? (typeof chosen !== "string" || disjointSets !== undefined),
    values: listed?.map((each) => (typeof each === "string" ? each : each.value)) ?? null,
    disjointSets,
    conditionalValues: conditionalValues?.length ? conditionalValues : undefined,
  };
}

function declareDependency(
  dependency: DependencyDefinition,
  part: DefinitionPart,
  declarer: Declarer,
  usualTypes: readonly DependencyType[],
): DependencyDeclaration {
  const { spec, when, type } = dependency;
  const { name = "" } = parseSpec(spec);
  const types = [type ?? (isLanguage(name) ? "build" : usualTypes)].flat();
  const patches = itemsOf(dependency, "patches", part).map((item) => declarer.patch(...item));
  return {
    spec,
    types: DEPENDENCY_TYPES.filter((each) => types.includes(each)),
    patches: patches.length > 0 ? patches : undefined,
    ...declarer.directive(part, when),
  };
}

export function declareDirectives(
  directives: Directives,
  part: DefinitionPart,
  declarer: Declarer,
): Declarations {
  const { directive } = declarer;
  const { variants = {} } = directives;
  const long = <Long extends { spec: unknown }>(
    items: [string | Long, DefinitionPart][],
  ): [Long, DefinitionPart][] => items.map(([item, at]) => [longForm(item), at]);
  const extended = long(itemsOf(directives, "extends", part));
  const provided = long(itemsOf(directives, "provides", part));
  // Python's extensions are installed through a virtual environment, as in Spack.
  const environments = extended
    .filter(([{ spec }]) => parseSpec(spec).name === "python")
    .map(([{ when }, at]): [DependencyDefinition, DefinitionPart] => [
      { spec: "python-venv", when },
      at,
    ]);
  return {
    variants: Object.entries(variants).flatMap(([name, written]) => {
      const here = part.member(directives, "variants").member(variants, name);
      const definitions =
        "default" in written
          ? [[written, here] as const]
          : written.map((each, index) => [each, here.member(written, index)] as const);
      return definitions.map(([each, at]) => declareVariant(name, each, directive(at, each.when)));
    }),
    dependencies: [
      ...long(itemsOf(directives, "dependencies", part)).map((item) =>
        declareDependency(...item, declarer, ["build", "link"]),
      ),
      ...[...extended, ...environments].map((item) =>
        declareDependency(...item, declarer, ["build", "run"]),
      ),
    ],
    extends: extended.map(([{ spec, when }, at]) => ({ spec, ...directive(at, when) })),
    provides: provided.flatMap(([{ spec, when }, at]) =>
      [spec].flat().map((each) => ({ spec: each, ...directive(at, when) })),
    ),
    providedTogether: provided.flatMap(([{ spec, when }, at]) =>
      typeof spec === "string" || spec.length < 2
        ? []
        : { virtuals: spec.map((each) => parseSpec(each).name ?? ""), ...directive(at, when) },
    ),
    conflicts: long(itemsOf(directives, "conflicts", part)).map(
      ([{ spec, when, message }, at]) => ({ spec, message, ...directive(at, when) }),
    ),
    requires: long(itemsOf(directives, "requires", part)).map(
      ([{ spec, when, message, policy = "one_of" }, at]) => ({
        specs: [spec].flat(),
        policy,
        message,
        ...directive(at, when),
      }),
    ),
  };
}
