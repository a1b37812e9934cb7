import { not } from "../../sat/literal.ts";
import type { Edge } from "./edge.ts";

/** A dependent that takes one of a group of virtuals from a provider takes all that it needs there. */
export function encodeProvidedTogether(edge: Edge): void {
  const { parent, child } = edge;
  const { problem } = parent;
  for (const { virtuals, when } of child.encoded?.info.recipe.providedTogether ?? []) {
    if (!virtuals.some((virtual) => edge.mayProvide(virtual))) continue;
    const needed = virtuals.flatMap((virtual) => parent.dependencies.named(virtual) ?? []);
    if (needed.length < 2) continue;
    const applies = child.matches(problem.inputs.specs.condition(when));
    for (const one of needed) {
      for (const other of needed.filter((dependency) => dependency !== one)) {
        problem.rule({ kind: "providedTogether", name: child.name, subject: virtuals }, [
          not(parent.node.built),
          not(applies),
          not(edge.provides(one.name)),
          not(other.active),
          edge.provides(other.name),
        ]);
      }
    }
  }
}
