import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { compareText } from "../../spec/sorting.ts";
import type { Setting } from "../inputs/setting.ts";
import { providersFrom } from "../../repo/provides.ts";

/** The patches for each node to be built: its recipe's own, and those that dependents apply to it. */
export function patchesOfNodes(
  built: ReadonlyMap<ConcreteSpec, RecipeMetadata>,
  { specs, catalog }: Setting,
): Map<ConcreteSpec, string[]> {
  const providers = providersFrom(catalog);
  const found = new Map<ConcreteSpec, { author: string; sha256: string }[]>(
    [...built.keys()].map((node) => [node, []]),
  );
  const applies = (node: ConcreteSpec, when: string): boolean =>
    when === "" || node.satisfies(specs.spec(when), providers);
  for (const [node, recipe] of built) {
    const author = node.name;
    for (const { when, sha256 } of recipe.patches)
      if (applies(node, when)) found.get(node)?.push({ author, sha256 });
    for (const { spec, when, patches } of recipe.dependencies) {
      const child =
        patches && node.edges.find((edge) => edge.spec.name === specs.nameIn(spec))?.spec;
      if (!child || !applies(node, when)) continue;
      for (const patch of patches)
        if (applies(child, patch.when)) found.get(child)?.push({ author, sha256: patch.sha256 });
    }
  }
  return new Map(
    [...found].map(([node, patches]) => [
      node,
      [
        ...new Set(
          patches.sort((a, b) => compareText(a.author, b.author)).map(({ sha256 }) => sha256),
        ),
      ],
    ]),
  );
}
