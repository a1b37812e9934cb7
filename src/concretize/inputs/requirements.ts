import type { Directive, RecipeMetadata } from "../../recipe/metadata.ts";
import { isLanguage } from "../../spec/compiler-names.ts";
import type { Spec, SpecEdge } from "../../spec/spec.ts";
import type { SourceLocation } from "../../system/errors.ts";
import type { PackagePolicy, Requirement } from "./policy.ts";
import type { SpecCache } from "./spec-cache.ts";
import { allowsValue, AUTOMATIC_VARIANTS } from "./variant-values.ts";

export function locationOf(
  recipe: RecipeMetadata,
  { file, line }: Omit<Directive, "when">,
): SourceLocation {
  return { file: recipe.files[file ?? 0], line };
}

/** Whether the recipe has the variants and values that `spec` gives it. */
function makesSense(spec: Spec, recipe: RecipeMetadata): boolean {
  if (spec.name !== undefined && spec.name !== recipe.name) return false;
  return [...spec.variants.values()].every(
    ({ name, values, propagate }) =>
      propagate ||
      AUTOMATIC_VARIANTS.includes(name) ||
      recipe.variants.some(
        (definition) =>
          definition.name === name && values.every((value) => allowsValue(definition, value)),
      ),
  );
}

/**
 * Whether `packages:all:require` may name a dependency. That is nearly always a compiler, which is
 * not to be asked of what uses none, nor of compilers and runtimes.
 */
function takesDependencyRules({ tags, dependencies }: RecipeMetadata, specs: SpecCache): boolean {
  if (tags.includes("compiler") || tags.includes("runtime")) return false;
  return dependencies.some(({ spec }) => isLanguage(specs.nameIn(spec)));
}

/** Whether the edge is the `^[deptypes=link,run] lib` of a condition that names a dependent. */
const isLoadingEdge = ({ direct, types }: SpecEdge): boolean =>
  !direct && types.length === 2 && types.includes("link") && types.includes("run");

/** Reads `app+fast ^[deptypes=link,run] lib@2` as a condition on lib. Undefined if it can never hold. */
function scopeOf(
  when: Spec | undefined,
  name: string,
): Pick<Requirement, "when" | "below"> | undefined {
  if (when?.name === undefined || when.name === name) return { when };
  const own = when.edges.find((edge) => isLoadingEdge(edge) && edge.spec.name === name);
  return (
    own && {
      when: own.spec,
      below: when.with({ edges: when.edges.filter((edge) => edge !== own) }),
    }
  );
}

/** The requirements on a package, from its recipe and from config. */
export function requirementsOf(
  recipe: RecipeMetadata,
  policy: PackagePolicy,
  specs: SpecCache,
): Requirement[] {
  const configured = policy.requirements.flatMap((requirement) => {
    const { kind, isDefault, when } = requirement;
    const scope = scopeOf(when, recipe.name);
    if (!scope || (isDefault && scope.when && !makesSense(scope.when, recipe))) return [];
    if (!isDefault) return scope.below ? { ...requirement, ...scope } : requirement;
    const isRequired = kind === "one_of" || kind === "any_of";
    const members = requirement.members.filter(
      (member) =>
        makesSense(member, recipe) &&
        (!isRequired || member.edges.length === 0 || takesDependencyRules(recipe, specs)),
    );
    return members.length === 0 ? [] : { ...requirement, ...scope, members };
  });
  const declared = recipe.requires.map((directive): Requirement => ({
    kind: directive.policy,
    members: directive.specs.map((text) => specs.spec(text)),
    when: directive.when === "" ? undefined : specs.condition(directive.when),
    message: directive.message,
    source: locationOf(recipe, directive),
  }));
  return [...declared, ...configured];
}
