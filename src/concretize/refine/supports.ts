/*
 * Clauses that demand a cause: for a node being there, a variant being set, a vertex being reached.
 * Packages that are not encoded could be causes too, so each clause is written only when a model
 * lacks the cause, and lets such packages stand in for the causes that they might bring.
 */
import { FALSE, holds, NONE, not, TRUE, type Literal } from "../../sat/literal.ts";
import type { Claim } from "../encode/claim.ts";
import { claimedUses } from "../encode/compiler-mixing.ts";
import type { Flow } from "../encode/flow.ts";
import { PackageNode } from "../encode/package-node.ts";
import type { Problem } from "../encode/problem.ts";
import type { Arc, Vertex } from "../encode/vertex.ts";
import { VirtualNode } from "../encode/virtual-node.ts";
import { LANGUAGES } from "../languages.ts";
import type { ModelGraph } from "./model-graph.ts";
import { alongAnyEdges, alongLoadingEdges } from "./possible-graph.ts";

/** Something that a model asserts without a cause. */
export type Gap =
  | { readonly claim: Claim }
  /** Without `flow`, the vertex's mere presence. */
  | { readonly vertex: Vertex; readonly flow?: Flow }
  | { readonly cycle: readonly Arc[] };

/** Walks up from a vertex that is wrongly said to be reached, to where the excuse runs out. */
function traceGap({ model }: ModelGraph, start: Vertex, flow?: Flow): Gap {
  const path: Arc[] = [];
  for (let vertex = start; ;) {
    const arc = vertex.incoming.find(
      (one) =>
        holds(model, one.literal) &&
        (!flow || (holds(model, flow.known(one.from)) && flow.followsIn(model, one))),
    );
    if (arc === undefined) return { vertex, flow };
    if (path.includes(arc)) return { cycle: path.slice(path.indexOf(arc)).reverse() };
    path.push(arc);
    vertex = arc.from;
  }
}

function flowGaps(graph: ModelGraph, flow: Flow): Gap[] {
  const { model } = graph;
  const claimed = [...flow.demanded].filter((vertex) => holds(model, flow.known(vertex)));
  if (claimed.length === 0) return [];
  const reached = new Set<Vertex>();
  for (const [source, conditions] of flow.sources) {
    if (holds(model, source.present) && conditions.some((condition) => holds(model, condition)))
      reached.add(source);
  }
  const idle = [...reached].filter((source) => !graph.vertices.has(source));
  for (const vertex of reached) {
    for (const arc of vertex.outgoing)
      if (holds(model, arc.literal) && flow.followsIn(model, arc)) reached.add(arc.to);
  }
  return [
    ...idle.map((source) => traceGap(graph, source)),
    ...claimed
      .filter((vertex) => !reached.has(vertex))
      .map((vertex) => traceGap(graph, vertex, flow)),
  ];
}

export function findGaps(graph: ModelGraph): Gap[] {
  const { problem, model, vertices } = graph;
  const gaps = problem.flows.flatMap((flow) => flowGaps(graph, flow));
  // A compiler that is in use costs less behind reused nodes, so no language may be there idly.
  const isUseClaimed = problem.part(claimedUses).some((literal) => holds(model, literal));
  for (const language of isUseClaimed
    ? LANGUAGES.flatMap((name) => problem.knownVertices(name) ?? [])
    : []) {
    if (holds(model, language.present) && !vertices.has(language))
      gaps.push(traceGap(graph, language));
  }
  for (const vertex of vertices) {
    const first = vertex.copy === 0 ? vertex : problem.verticesNamed(vertex.name)[0];
    if (first !== vertex && !vertices.has(first)) gaps.push(traceGap(graph, first));
    if (!(vertex instanceof PackageNode)) continue;
    for (const { from, literal } of vertex.provisions)
      if (holds(model, literal) && !vertices.has(from)) gaps.push(traceGap(graph, from));
    for (const claim of vertex.claims) {
      if (!holds(model, claim.literal)) continue;
      const causes = claim.causes.filter(({ literal }) => holds(model, literal));
      if (causes.some(({ owner }) => !owner || vertices.has(owner))) continue;
      gaps.push(causes[0]?.owner ? traceGap(graph, causes[0].owner) : { claim });
    }
  }
  return gaps;
}

/** How a clause accounts for the causes that the encoding does not have. */
export type Unknowns =
  /** The packages that might bring one stand in for it. */
  | { readonly kind: "standIns" }
  /** This literal stands in for them all. */
  | { readonly kind: "excuse"; readonly literal: Literal }
  /** Only the paths out of this graph are taken to exist. */
  | { readonly kind: "beyond"; readonly graph: ModelGraph };

/** One literal for all the stand-ins. The search tries everything else first, as each costs a recipe. */
function lastResort({ solver, logic }: Problem, standIns: readonly Literal[]): Literal[] {
  const literal = logic.any(standIns);
  if (literal !== FALSE)
    solver.addChoice(TRUE, () => (solver.valueOf(literal) === 0 ? not(literal) : NONE));
  return [literal];
}

/** claim → cause ∨ … */
function claimClause(claim: Claim, unknowns: Unknowns): Literal[] {
  const { problem } = claim.node;
  const standIns =
    unknowns.kind === "excuse"
      ? [unknowns.literal]
      : lastResort(
          problem,
          problem
            .part(alongAnyEdges)
            .unencodedCauses(claim)
            .map(({ present }) => present),
        );
  return [not(claim.literal), ...claim.causes.map(({ literal }) => literal), ...standIns];
}

/** at(vertex) → it is a source ∨ an arc brings the flow ∨ … */
function pathClause(vertex: Vertex, flow: Flow | undefined, unknowns: Unknowns): Literal[] {
  const { problem } = vertex;
  const at = (other: Vertex): Literal => (flow ? flow.at(other) : other.present);
  let standIns: Literal[] = [];
  let counts: (from: Vertex) => boolean = () => true;
  if (unknowns.kind === "excuse") {
    standIns = [unknowns.literal];
  } else if (unknowns.kind === "beyond") {
    const isInside = (from: Vertex): boolean => unknowns.graph.vertices.has(from);
    counts = (from) =>
      isInside(from) ||
      (from instanceof VirtualNode && from.incoming.some((arc) => isInside(arc.from)));
  } else {
    const possible = problem.part(flow?.types ? alongLoadingEdges : alongAnyEdges).refreshed();
    standIns = lastResort(problem, possible.unencodedDependents(vertex).map(at));
    counts = ({ name }) => possible.has(name);
  }
  const sources = flow ? (flow.sources.get(vertex) ?? []) : [problem.isRoot(vertex)];
  const arcs = vertex.incoming
    .filter(({ from }) => counts(from))
    .map((arc) =>
      flow ? problem.logic.all([arc.literal, flow.follows(arc), at(arc.from)]) : arc.literal,
    );
  return [not(at(vertex)), ...sources, ...arcs, ...standIns];
}

export function refuteCycle(problem: Problem, cycle: readonly Arc[]): boolean {
  const names = [cycle[0].from.name, ...cycle.map(({ to }) => to.name)];
  return problem.refute({ kind: "cycle", name: names[0], subject: names.join(" → ") }, () =>
    cycle.map(({ literal }) => not(literal)),
  );
}

/** Encodes the waiting rules that would be causes, so that a clause can name them all. */
function encodeCausesOf(claims: readonly Claim[]): void {
  const { problem, name } = claims[0].node;
  for (const { encoded } of problem.encodedNodes.items) {
    const causes = encoded?.mayBeBuilt && encoded.outline.settings.get(name);
    if (!causes) continue;
    for (const rule of causes) {
      const spec = problem.inputs.specs.spec(rule.spec);
      if (claims.some(({ isSetBy }) => isSetBy(spec))) encoded.rules.encodeNow(rule);
    }
    encoded.dependencies.update();
  }
}

/** Gives the vertex its arcs from all encoded packages, also those whose rules wait. */
function encodeArcsTo({ problem, name }: Vertex): void {
  for (const { encoded } of problem.encodedNodes.items) {
    if (!encoded) continue;
    for (const child of [name, ...encoded.dependencies.virtualsFrom(name)])
      encoded.dependencies.named(child);
  }
}

/** Returns false if the gap is allowed, as the fact that it breaks is switched off. */
export function closeGap({ problem, vertices }: ModelGraph, gap: Gap, unknowns: Unknowns): boolean {
  if ("cycle" in gap) return refuteCycle(problem, gap.cycle);
  if ("vertex" in gap) {
    encodeArcsTo(gap.vertex);
    if (unknowns.kind === "excuse" && !gap.flow && !problem.isExplaining) {
      // The search would otherwise try the packages above this one by one, with a model for each.
      const above = new Set([gap.vertex]);
      for (const vertex of above) {
        if (vertex !== gap.vertex) encodeArcsTo(vertex);
        problem.solver.addClause(pathClause(vertex, undefined, unknowns));
        for (const { from } of vertex.incoming) if (!vertices.has(from)) above.add(from);
      }
      return true;
    }
    return problem.refute({ kind: "noOtherDependent", name: gap.vertex.name }, () =>
      pathClause(gap.vertex, gap.flow, unknowns),
    );
  }
  closeClaim(gap.claim, unknowns);
  return true;
}

/** A variant may have a hundred values, which the search would otherwise claim one after another. */
export function closeClaim({ node, topic }: Claim, unknowns: Unknowns): void {
  const related = node.claims.filter((claim) => claim.topic === topic);
  encodeCausesOf(related);
  for (const claim of related) node.problem.solver.addClause(claimClause(claim, unknowns));
}

/** Writes all of a vertex's clauses at once, which is right only when every possible cause is encoded. */
export function completeSupports(vertex: Vertex): void {
  const { solver, flows } = vertex.problem;
  const none = { kind: "excuse", literal: FALSE } as const;
  for (const flow of [undefined, ...flows.filter(({ demanded }) => demanded.size > 0)]) {
    solver.addClause(pathClause(vertex, flow, none));
  }
  for (const claim of vertex instanceof PackageNode ? vertex.claims : [])
    solver.addClause(claimClause(claim, none));
}
