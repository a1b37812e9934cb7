import type { Directive, RecipeMetadata } from "../../recipe/metadata.ts";
import type { Spec } from "../../spec/spec.ts";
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

/** The requirements on a package, from its recipe and from config. */
export function requirementsOf(
  recipe: RecipeMetadata,
  policy: PackagePolicy,
  specs: SpecCache,
): Requirement[] {
  // Compilers and runtimes lie below everything else, so they cannot be given dependencies wholesale.
  const isFoundation = recipe.tags.includes("compiler") || recipe.tags.includes("runtime");
  const configured = policy.requirements.flatMap((requirement) => {
    if (!requirement.isDefault) return [requirement];
    if (requirement.when && !makesSense(requirement.when, recipe)) return [];
    const members = requirement.members.filter(
      (member) => makesSense(member, recipe) && !(isFoundation && member.edges.length > 0),
    );
    return members.length === 0 ? [] : [{ ...requirement, members }];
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
