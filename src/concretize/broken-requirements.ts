/* Checks graphs that were solved earlier against what config requires now. */
import type { ConcreteEdge, ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Spec } from "../spec/spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { recipeIfReadable } from "../repo/recipe-if-readable.ts";
import { formatLocation, type SourceLocation } from "../system/errors.ts";
import { Conditions, isMet } from "./answer/conditions.ts";
import { listOf } from "./explain/wording.ts";
import { isBuildOnly } from "./inputs/inventory.ts";
import type { Requirement } from "./inputs/policy.ts";
import { requirementsOf } from "./inputs/requirements.ts";
import type { SolverInputs } from "./inputs/solver-inputs.ts";
import { LANGUAGES, LIBC } from "./languages.ts";

export type RequirementInputs = Pick<SolverInputs, "catalog" | "specs" | "policy" | "reusable">;

const placeOf = (source: SourceLocation | undefined): string =>
  source ? ` (${formatLocation(source)})` : "";

function describe(node: ConcreteSpec, { kind, members, source }: Requirement): string {
  const verb = kind === "conflict" ? "must not be" : "must be";
  const wanted = listOf(members.map(String), "or", 5);
  return `${node.name}@${node.version} ${verb} ${wanted}${placeOf(source)}`;
}

/**
 * In words, each rule of `packages` that the graphs break. As in a solve, no rule reaches the build
 * tools and runtimes of a package that can be reused, but for those on languages.
 */
export function brokenRequirements(
  answers: readonly (readonly [request: Spec, root: ConcreteSpec])[],
  { catalog, specs, policy, reusable }: RequirementInputs,
): string[] {
  const roots = answers.map(([, root]) => root);
  const named = answers.map(
    ([{ edges }, root]) => [root, edges.map(({ spec }) => spec.name ?? "")] as const,
  );
  const conditions = new Conditions(traverseNodes(roots), new Map(named));
  const isLeftAlone = (edge: ConcreteEdge): boolean =>
    isBuildOnly(edge) ||
    edge.virtuals.includes(LIBC) ||
    catalog.packagesTagged("runtime").includes(edge.spec.name);
  const broken = new Set<string>();

  function checkPackage(node: ConcreteSpec, isBuilt: boolean): void {
    const recipe = recipeIfReadable(catalog, node);
    if (!recipe) return;
    const virtuals = recipe.provides.map(({ spec }) => specs.nameIn(spec));
    const own = policy.forPackage(node.name, virtuals);
    for (const rule of requirementsOf({ ...recipe, requires: [] }, own, specs))
      if (!isMet(rule, (spec) => conditions.holds(node, spec))) broken.add(describe(node, rule));
    if (isBuilt && own.unbuildable)
      broken.add(`${node.name}@${node.version} may not be built${placeOf(own.unbuildable.source)}`);
  }

  function checkProvider({ spec: provider, virtuals }: ConcreteEdge): void {
    for (const virtual of virtuals) {
      const holds = (spec: Spec) =>
        (spec.name ?? provider.name) === provider.name
          ? conditions.holds(provider, spec)
          : spec.name === virtual && undefined;
      for (const rule of policy.requirementsOnVirtual(virtual))
        if (!isMet(rule, holds)) broken.add(`As ${virtual}, ${describe(provider, rule)}`);
    }
  }

  const reached = new Map(roots.map((root) => [root.hash, root]));
  for (const node of reached.values()) {
    const isBuilt =
      !node.external &&
      !node.buildSpec &&
      !reusable(node.name).some(({ hash }) => hash === node.hash);
    checkPackage(node, isBuilt);
    for (const edge of node.edges) {
      const isSolved = isBuilt || !isLeftAlone(edge);
      if (isSolved) reached.set(edge.spec.hash, edge.spec);
      if (isSolved || edge.virtuals.some((name) => LANGUAGES.includes(name))) checkProvider(edge);
    }
  }
  return [...broken];
}
