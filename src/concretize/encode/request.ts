import { FALSE, not, TRUE, type Literal } from "../../sat/literal.ts";
import { Spec, type SpecEdge } from "../../spec/spec.ts";
import { Criterion } from "../criteria.ts";
import type { RejectedValues } from "../inputs/solver-inputs.ts";
import { isUnconstrained } from "../inputs/unconstrained.ts";
import { chargeCompilersOfReused, forbidCompilerMixing } from "./compiler-mixing.ts";
import { encodeCompilers } from "./compilers.ts";
import { costOfOptions } from "./costs.ts";
import { encodeDuplicateCosts } from "./duplicate-costs.ts";
import { Flow } from "./flow.ts";
import { credit, impose } from "./impose.ts";
import { namedByRequest, providesAll } from "./match.ts";
import type { PackageNode } from "./package-node.ts";
import type { Problem } from "./problem.ts";
import { encodeProvidedTogether } from "./provided-together.ts";
import { rootSet } from "./unification.ts";
import type { Vertex } from "./vertex.ts";
import { VirtualNode } from "./virtual-node.ts";

export interface Root {
  readonly spec: Spec;
  readonly vertex: Vertex;
  /** TRUE, unless the root may be left for a later round. */
  readonly solved: Literal;
}

/** A spec cut into its smallest constraints, so that an explanation can blame just one. */
export function partsOf(spec: Spec): Spec[] {
  const { name, namespace, versions, flags, platform, os, target, hash } = spec;
  const parts = [
    { versions },
    ...[...spec.variants].map((entry) => ({ variants: new Map([entry]) })),
    ...[{ flags }, { namespace }, { platform }, { os }, { target }, { hash }],
    ...spec.edges.map((edge) => ({ edges: [edge] })),
  ];
  return parts.map((part) => new Spec({ name, ...part })).filter((part) => !isUnconstrained(part));
}

/** The packages that stand for a root: itself, or whichever provides a virtual one. */
function packagesOf(vertex: Vertex, solved: Literal): [PackageNode, Literal][] {
  if (!(vertex instanceof VirtualNode)) return [[vertex, solved]];
  return vertex.outgoing.map(({ to, literal }) => [to, vertex.problem.logic.and(solved, literal)]);
}

/** A variable that can be true only if the root, once it is encoded, has an edge to `child`. */
function dependsDirectly(root: PackageNode, child: Vertex): Literal {
  const { solver } = root.problem;
  const literal = solver.newVariable();
  root.whenEncoded(({ dependencies }) => {
    const edge =
      child instanceof VirtualNode
        ? dependencies.named(child.name)?.arcs[child.copy]
        : dependencies.edgeTo(child);
    solver.addClause([not(literal), edge?.literal ?? FALSE]);
    solver.addClause([literal, not(edge?.literal ?? FALSE)]);
  });
  return literal;
}

/** `^x` holds for a direct dependency, and for anything below the root that is loaded with the roots. */
function encodeDeepEdge(
  { spec, vertex, solved }: Root,
  part: Spec,
  edge: SpecEdge,
  below: () => Flow | undefined,
): void {
  const { problem } = vertex;
  const { logic, solver } = problem;
  const roots = packagesOf(vertex, solved);
  const applies = logic.any(
    roots.map(([root, isRoot]) => logic.and(isRoot, edge.when ? root.matches(edge.when) : TRUE)),
  );
  const ends = problem.verticesNamed(edge.spec.name ?? "").map((child) => {
    const direct = roots.map(([root, isRoot]) => logic.and(isRoot, dependsDirectly(root, child)));
    const loaded =
      child.copy > 0
        ? FALSE
        : logic.and(problem.part(rootSet).demand(child), below()?.demand(child) ?? TRUE);
    const isEnd = solver.newVariable();
    solver.addClause([not(isEnd), applies]);
    solver.addClause([not(isEnd), child.present]);
    solver.addClause([not(isEnd), loaded, ...direct]);
    solver.addClause([not(isEnd), child.matches(edge.spec)]);
    solver.addClause([not(isEnd), providesAll(problem, child, edge.virtuals)]);
    credit(child, edge.spec, { literal: isEnd }, "request");
    for (const [root] of roots) {
      const seen = problem.part(namedByRequest).get(root) ?? new Map<Vertex, Literal>();
      problem
        .part(namedByRequest)
        .set(root, seen.set(child, logic.or(seen.get(child) ?? FALSE, isEnd)));
    }
    return isEnd;
  });
  for (const [index, end] of ends.entries())
    for (const other of ends.slice(0, index)) solver.addClause([not(end), not(other)]);
  problem.rule({ kind: "request", name: vertex.name, subject: part, root: spec }, [
    not(applies),
    ...ends,
  ]);
  problem.choose(applies, ends);
}

function encodeRoot(root: Root, isAlone: boolean): void {
  const { spec, vertex, solved } = root;
  const { problem, name } = vertex;
  problem.solver.addClause([not(solved), vertex.present]);
  let descendants: Flow | undefined;
  const below = (): Flow | undefined =>
    isAlone ? undefined : (descendants ??= new Flow(problem).addSource(vertex, solved));
  for (const subject of partsOf(spec)) {
    const fact = { kind: "request", name, subject, root: spec } as const;
    const [edge] = subject.edges;
    if (edge && !edge.direct) encodeDeepEdge(root, subject, edge, below);
    else {
      // What the part sets and passes down goes with it, if an explanation tries without it.
      const given = problem.logic.and(solved, problem.isGiven(fact));
      const nodes = subject.versions.isAny ? packagesOf(vertex, given) : [[vertex, given] as const];
      for (const [node, literal] of nodes) impose(node, subject, fact, { literal }, "request");
    }
  }
}

function encodeConstraint(problem: Problem, subject: Spec): void {
  const fact = { kind: "constraint", name: subject.name ?? "", subject } as const;
  for (const vertex of problem.verticesNamed(fact.name))
    impose(vertex, subject, fact, { literal: vertex.present }, "request");
}

function encodeRejection(problem: Problem, subject: RejectedValues): void {
  const { name, variant, values } = subject;
  for (const node of problem.packagesNamed(name)) {
    node.whenEncoded(({ variants }) => {
      const chosen = values.map((value) => variants.hasValue(variant.name, value));
      const applies = node.matches(problem.inputs.specs.condition(variant.when));
      problem.rule(
        { kind: "rejectedValues", name, subject },
        [node.built, applies, ...chosen].map(not),
      );
    });
  }
}

/** Starts the problem: its roots, and the rules that will apply to whatever the search adds. */
export function encodeRequest(problem: Problem): Root[] {
  const { solver, logic } = problem;
  const { request } = problem.inventory;
  const roots = request.roots.map((spec) => ({
    spec,
    vertex: problem.verticesNamed(spec.name ?? "")[0],
    solved: request.partial ? solver.newVariable() : TRUE,
  }));
  for (const { vertex, solved } of roots) {
    problem.namedRoots.set(vertex, logic.or(problem.namedRoots.get(vertex) ?? FALSE, solved));
    for (const [root, literal] of [[vertex, solved] as const, ...packagesOf(vertex, solved)]) {
      problem.roots.set(root, logic.or(problem.isRoot(root), literal));
    }
    problem.charge(
      undefined,
      Criterion.unsolvedRoots,
      costOfOptions(logic, [{ when: [not(solved)], weight: 1 }]),
    );
  }
  solver.addClause(roots.map(({ solved }) => solved));
  for (const root of roots) encodeRoot(root, roots.length === 1);
  for (const constraint of request.constraints ?? []) encodeConstraint(problem, constraint);
  for (const rejected of request.rejected ?? []) encodeRejection(problem, rejected);
  problem.edges.observe(encodeProvidedTogether);
  for (const encode of [
    encodeCompilers,
    chargeCompilersOfReused,
    forbidCompilerMixing,
    encodeDuplicateCosts,
  ])
    encode(problem);
  return roots;
}
