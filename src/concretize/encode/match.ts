/* Turns a spec into the literal that says a node satisfies it. */
import { FALSE, not, TRUE, type Literal } from "../../sat/literal.ts";
import type { ConcreteEdge } from "../../spec/concrete-spec.ts";
import { flagsIn } from "../../spec/flags.ts";
import type { Spec, SpecEdge } from "../../spec/spec.ts";
import { typeSetOf } from "../../spec/type-set.ts";
import { isBuildOnly } from "../inputs/inventory.ts";
import { LANGUAGES } from "../languages.ts";
import type { Dependencies } from "./dependencies.ts";
import type { Dependency } from "./dependency.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { PackageNode } from "./package-node.ts";
import type { Problem } from "./problem.ts";
import type { Vertex } from "./vertex.ts";
import type { VirtualNode } from "./virtual-node.ts";

/** For each root, the vertices that its request names with `^`: its rules see them at any depth. */
export const namedByRequest = (): Map<Vertex, Map<Vertex, Literal>> => new Map();

/** Whether the package is the provider of some copy of each of the virtuals. */
export function providesAll(
  problem: Problem,
  provider: Vertex,
  virtuals: readonly string[],
): Literal {
  const arcsFrom = (virtual: string): Literal[] =>
    problem.virtualsNamed(virtual).map((copy) => copy.arcTo(provider)?.literal ?? FALSE);
  return problem.logic.all(virtuals.map((virtual) => problem.logic.any(arcsFrom(virtual))));
}

function reachesPackage(
  parent: EncodedPackage,
  child: PackageNode,
  wanted: SpecEdge,
  named: Literal,
): Literal {
  const { problem } = parent;
  const edge = parent.dependencies.edgeTo(child);
  if (!wanted.direct) {
    const isSeen = problem.logic.or(edge?.literal ?? FALSE, named);
    return isSeen === FALSE
      ? FALSE
      : problem.logic.and(isSeen, providesAll(problem, child, wanted.virtuals));
  }
  if (edge === undefined) return FALSE;
  const details = [
    ...wanted.virtuals.map((virtual) => edge.provides(virtual)),
    ...wanted.types.map((type) => edge.hasType(typeSetOf([type]))),
  ];
  return details.length === 0 ? edge.literal : problem.logic.all(details);
}

function reachesVirtual(
  parent: EncodedPackage,
  virtual: VirtualNode,
  wanted: SpecEdge,
  named: Literal,
): Literal {
  const { logic } = parent.problem;
  const dependency = parent.dependencies.named(virtual.name);
  const arc = dependency?.arcs[virtual.copy].literal ?? FALSE;
  if (wanted.direct)
    return logic.all([
      arc,
      ...wanted.types.map((type) => dependency?.hasType(typeSetOf([type])) ?? FALSE),
    ]);
  const throughProviders = virtual.isLanguage
    ? []
    : virtual.outgoing.flatMap(({ to, literal }) => {
        const direct = parent.dependencies.named(to.name)?.arcs.find((one) => one.to === to);
        return direct ? logic.and(direct.literal, literal) : [];
      });
  return logic.any([arc, named, ...throughProviders]);
}

/** Each vertex that the edge could lead to, with the literal that says it does. */
export function endsOf(parent: EncodedPackage, wanted: SpecEdge): [Vertex, Literal][] {
  const { node, problem, dependencies } = parent;
  const { name } = wanted.spec;
  const named = problem.part(namedByRequest).get(node);
  // Most conditions name packages that this one can never see; they get no vertex.
  if (
    name === undefined ||
    !(named || dependencies.mayUse(name) || problem.inventory.isVirtual(name))
  )
    return [];
  const ends: [Vertex, Literal][] = [];
  for (const child of problem.verticesNamed(name)) {
    const byRequest = named?.get(child) ?? FALSE;
    const literal =
      child instanceof PackageNode
        ? reachesPackage(parent, child, wanted, byRequest)
        : reachesVirtual(parent, child, wanted, byRequest);
    if (literal !== FALSE) ends.push([child, literal]);
  }
  return ends;
}

/** Whether an edge that a reused spec has, but that is no part of the solve, is the one wanted. */
function isWanted(edge: ConcreteEdge, { spec, types, virtuals }: SpecEdge): boolean {
  if (
    !types.every((type) => edge.types.includes(type)) ||
    !virtuals.every((one) => edge.virtuals.includes(one))
  )
    return false;
  return edge.spec.name === spec.name
    ? edge.spec.satisfies(spec)
    : edge.virtuals.includes(spec.name ?? "");
}

/** The languages that could make `name` a dependency, or undefined if anything else could. */
export function languagesFrom(
  { node, problem }: EncodedPackage,
  dependencies: Dependencies,
  name: string,
): readonly string[] | undefined {
  if (problem.isExplaining || dependencies.mayNeed(name) || problem.inventory.isVirtual(name))
    return undefined;
  if (problem.part(namedByRequest).has(node)) return undefined;
  const virtuals = dependencies.virtualsFrom(name);
  for (const virtual of virtuals) if (!LANGUAGES.includes(virtual)) return undefined;
  return virtuals;
}

/**
 * Most conditions on an edge are about a compiler, and are the same for every node that it compiles.
 * Undefined for any other edge.
 */
function matchCompiler(parent: EncodedPackage, wanted: SpecEdge): Literal | undefined {
  const { problem, dependencies } = parent;
  const { spec, types, virtuals, direct } = wanted;
  if (virtuals.length > Number(direct) || types.length > 1) return undefined;
  const languages = languagesFrom(parent, dependencies, spec.name ?? "");
  if (languages === undefined) return undefined;
  const options: Literal[] = [];
  for (const language of languages) {
    if (virtuals.length > 0 && virtuals[0] !== language) continue;
    const dependency = dependencies.named(language) as Dependency;
    for (const { to, literal } of dependency.arcs) {
      const taken = problem.logic.and(literal, (to as VirtualNode).isProvidedBy(spec));
      const typed = direct && types.length > 0 ? dependency.hasType(typeSetOf(types)) : TRUE;
      options.push(typed === dependency.active ? taken : problem.logic.and(taken, typed));
    }
  }
  return problem.logic.any(options);
}

function hasEdge(parent: EncodedPackage, wanted: SpecEdge): Literal {
  const { logic } = parent.problem;
  return logic.any(
    endsOf(parent, wanted).map(([child, literal]) =>
      logic.and(literal, child.matches(wanted.spec)),
    ),
  );
}

/** Whether the node is a reused spec that has such an edge outside the solve. */
function hadEdge({ info, problem, reuse }: EncodedPackage, wanted: SpecEdge): Literal {
  const isCompiler = info.recipe.tags.includes("compiler");
  return reuse.where(({ edgesWithBuildTools }) =>
    edgesWithBuildTools.some(
      (edge) =>
        (isCompiler || isBuildOnly(edge) || problem.inventory.isRuntimeEdge(edge)) &&
        isWanted(edge, wanted),
    ),
  );
}

function matchEdge(parent: EncodedPackage, wanted: SpecEdge, isBuilt: boolean): Literal {
  const { logic } = parent.problem;
  const inGraph = matchCompiler(parent, wanted) ?? hasEdge(parent, wanted);
  const remembered = isBuilt || parent.node.reused === FALSE ? FALSE : hadEdge(parent, wanted);
  const literal = logic.or(inGraph, remembered);
  return wanted.when ? logic.or(not(parent.node.matches(wanted.when)), literal) : literal;
}

function matchIdentity(
  { node, problem, info, reuse, splices }: EncodedPackage,
  { namespace, hash }: Spec,
): Literal {
  const { logic } = problem;
  const built = info.recipe.namespace === namespace ? node.built : FALSE;
  return logic.and(
    namespace === undefined
      ? TRUE
      : logic.or(
          built,
          reuse.where((spec) => spec.namespace === namespace),
        ),
    hash === undefined
      ? TRUE
      : logic.and(
          reuse.where((spec) => spec.hash.startsWith(hash)),
          not(splices.rewired),
        ),
  );
}

/** Returns whether the conjunction can still hold. */
function add(conjunction: Literal[], literal: Literal): boolean {
  if (literal !== TRUE) conjunction.push(literal);
  return literal !== FALSE;
}

/** With `isBuilt` the literal is right only for a node that is built, which spares reading its candidates. */
export function matchSpec(encoded: EncodedPackage, spec: Spec, isBuilt = false): Literal {
  const literals = [encoded.architecture.matches(spec)];
  // Whatever is plainly false ends the work early.
  if (literals[0] === FALSE) return FALSE;
  for (let index = 0; index < spec.edges.length; index++)
    if (!add(literals, matchEdge(encoded, spec.edges[index], isBuilt))) return FALSE;
  if (!add(literals, encoded.versions.within(spec.versions))) return FALSE;
  if (spec.variants.size > 0)
    for (const variant of spec.variants.values())
      if (!add(literals, encoded.variants.matches(variant))) return FALSE;
  if (spec.flags.size > 0)
    for (const [name, groups] of spec.flags)
      for (const flag of flagsIn(groups)) literals.push(encoded.flags.has(name, flag));
  if ((spec.namespace ?? spec.hash) !== undefined) literals.push(matchIdentity(encoded, spec));
  return encoded.problem.logic.all(literals);
}
