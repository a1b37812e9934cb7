import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { not } from "../../sat/literal.ts";
import type { Edge } from "./edge.ts";

/** A dependent that takes one of a group of virtuals from a provider takes all that it needs there. */
export function encodeProvidedTogether(edge: Edge): void {
  for (const group of edge.child.encoded?.info.recipe.providedTogether ?? [])
    encodeGroup(edge, group);
}

function encodeGroup(
  edge: Edge,
  { virtuals, when }: RecipeMetadata["providedTogether"][number],
): void {
  const { parent, child } = edge;
  const { problem } = parent;
  if (!virtuals.some((virtual) => edge.mayProvide(virtual))) return;
  const needed = virtuals.filter((virtual) => parent.dependencies.mayNeed(virtual));
  if (needed.length < 2) return;
  const fact = { kind: "providedTogether", name: child.name, subject: virtuals } as const;
  const unless = [not(parent.node.built), not(child.matches(problem.inputs.specs.condition(when)))];
  for (const one of needed)
    for (const other of needed) if (other !== one) edge.requireAlong(fact, one, other, unless);
}
