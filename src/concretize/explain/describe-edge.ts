/* The directive behind an edge of a graph. It needs recipes, and no solve. */
import type { DependencyDeclaration, RecipeMetadata } from "../../recipe/metadata.ts";
import type { ConcreteEdge, ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Conditions } from "../answer/conditions.ts";
import { locationOf } from "../inputs/requirements.ts";
import type { SolverInputs } from "../inputs/solver-inputs.ts";
import type { Statement } from "./statement.ts";
import { qualified } from "./wording.ts";

/** As in "hdf5+mpi needs mpi, which openmpi provides". Nothing if no recipe declares the edge. */
export function describeDeclaredEdge(
  { specs, catalog }: Pick<SolverInputs, "specs" | "catalog">,
  parent: ConcreteSpec,
  edge: ConcreteEdge,
): Statement | undefined {
  const { name } = edge.spec;
  const recipe = catalog.metadata(parent.name);
  const conditions = new Conditions([], new Map());
  const directive = recipe?.dependencies.find(
    ({ spec, when }) =>
      [name, ...edge.virtuals].includes(specs.nameIn(spec)) &&
      conditions.holds(parent, specs.condition(when)) !== false,
  );
  if (!recipe || !directive) return undefined;
  return describeDirective(recipe, directive, { name, types: edge.types }, specs);
}

/** `name` is the package that the directive asks for, or one that provides it. */
export function describeDirective(
  recipe: RecipeMetadata,
  directive: DependencyDeclaration,
  edge: { readonly name: string; readonly types: readonly string[] },
  specs: SolverInputs["specs"],
): Statement {
  const provider =
    specs.nameIn(directive.spec) === edge.name ? "" : `, which ${edge.name} provides`;
  return {
    text: `${qualified(recipe.name, directive.when)} needs ${directive.spec}${purposeOf(edge)}${provider}`,
    source: locationOf(recipe, directive),
  };
}

export const purposeOf = ({ types }: { readonly types: readonly string[] }): string =>
  types.join() === "build" ? " to be built" : "";
