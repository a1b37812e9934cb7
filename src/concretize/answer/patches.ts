import type { PatchDeclaration, RecipeMetadata } from "../../recipe/metadata.ts";
import { providersFrom } from "../../repo/provides.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { compareText } from "../../spec/sorting.ts";
import type { SolverInputs } from "../inputs/solver-inputs.ts";
import type { AppliedPatch } from "./package-hash.ts";

/**
 * A file that is declared at several levels counts in the hash with the last of them, as in Spack,
 * which goes through the declarations condition by condition.
 */
export function lastDeclared(
  sha256: string,
  declared: readonly PatchDeclaration[],
): AppliedPatch | undefined {
  const placeOf = ({ when }: PatchDeclaration): number =>
    declared.findIndex((other) => other.when === when);
  return declared
    .filter((patch) => patch.sha256 === sha256)
    .sort((a, b) => placeOf(a) - placeOf(b))
    .at(-1);
}

interface Given {
  readonly author: string;
  readonly target: ConcreteSpec;
  readonly patch: AppliedPatch;
}

function inOrder(given: Given[]): AppliedPatch[] {
  given.sort((a, b) => compareText(a.author, b.author));
  return [...new Map(given.map(({ patch }) => [patch.sha256, patch])).values()];
}

/** The patches for each node to be built: its recipe's own, and those that dependents apply to it. */
export function patchesOfNodes(
  built: ReadonlyMap<ConcreteSpec, RecipeMetadata>,
  { specs, catalog }: Pick<SolverInputs, "specs" | "catalog">,
): Map<ConcreteSpec, AppliedPatch[]> {
  const providers = providersFrom(catalog);
  const applies = (node: ConcreteSpec, when: string): boolean =>
    when === "" || node.satisfies(specs.spec(when), providers);
  const select = (
    { name: author }: ConcreteSpec,
    target: ConcreteSpec,
    declared: readonly PatchDeclaration[],
  ): Given[] =>
    declared.flatMap(({ when, sha256 }) => {
      const patch = applies(target, when) && lastDeclared(sha256, declared);
      return patch ? { author, target, patch } : [];
    });
  const givenBy = (node: ConcreteSpec, recipe: RecipeMetadata): Given[] => [
    ...select(node, node, recipe.patches),
    ...recipe.dependencies
      .filter(({ patches }) => patches)
      .flatMap(({ spec, when, patches = [] }) => {
        const child = node.edges.find((edge) => edge.spec.name === specs.nameIn(spec))?.spec;
        return child && applies(node, when) ? select(node, child, patches) : [];
      }),
  ];
  const found = new Map<ConcreteSpec, Given[]>();
  built.forEach((recipe, node) => {
    for (const given of specs.derived.once("patches", node, () => givenBy(node, recipe)))
      if (!found.get(given.target)?.push(given)) found.set(given.target, [given]);
  });
  const applied = new Map<ConcreteSpec, AppliedPatch[]>();
  for (const node of built.keys()) {
    const given = found.get(node);
    applied.set(node, given ? inOrder(given) : []);
  }
  return applied;
}
