/*
 * Clauses that demand a cause: for a node being there, a variant being set, a vertex being reached.
 * Packages that are not encoded could be causes too, so each clause is written only when a model
 * lacks the cause, and lets such packages stand in for the causes that they might bring.
 */
import { FALSE, holds, not, type Literal } from "../../sat/literal.ts";
import type { Claim } from "../encode/claim.ts";
import type { Flow } from "../encode/flow.ts";
import { PackageNode } from "../encode/package-node.ts";
import type { Problem } from "../encode/problem.ts";
import type { Arc, Vertex } from "../encode/vertex.ts";
import { VirtualNode } from "../encode/virtual-node.ts";
import type { ModelGraph } from "./model-graph.ts";
import { unencodedCauses, unencodedDependents } from "./possible-dependents.ts";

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
        (!flow || (holds(model, flow.known(one.from)) && followsIn(model, flow, one))),
    );
    if (arc === undefined) return { vertex, flow };
    if (path.includes(arc)) return { cycle: path.slice(path.indexOf(arc)).reverse() };
    path.push(arc);
    vertex = arc.from;
  }
}

function followsIn(model: ModelGraph["model"], { types }: Flow, { dependency }: Arc): boolean {
  if (!types || !dependency) return true;
  return dependency.reasons.some(
    (reason) =>
      reason.types.some((type) => types.includes(type)) &&
      holds(model, dependency.conditionOf(reason)),
  );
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
      if (holds(model, arc.literal) && followsIn(model, flow, arc)) reached.add(arc.to);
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
  for (const vertex of vertices) {
    const [first] = problem.verticesNamed(vertex.name);
    if (!vertices.has(first)) gaps.push(traceGap(graph, first));
    if (!(vertex instanceof PackageNode)) continue;
    for (const { from, literal } of vertex.incoming) {
      if (from instanceof VirtualNode && holds(model, literal) && !vertices.has(from))
        gaps.push(traceGap(graph, from));
    }
    for (const claim of vertex.claims) {
      if (!holds(model, claim.literal)) continue;
      const causes = claim.causes.filter(({ literal }) => holds(model, literal));
      if (causes.some(({ owner }) => !owner || vertices.has(owner))) continue;
      gaps.push(causes[0]?.owner ? traceGap(graph, causes[0].owner) : { claim });
    }
  }
  return gaps;
}

export function forbidCycle(problem: Problem, cycle: readonly Arc[]): void {
  const names = [cycle[0].from.name, ...cycle.map(({ to }) => to.name)];
  problem.rule(
    { kind: "cycle", name: names[0], subject: names.join(" → ") },
    cycle.map(({ literal }) => not(literal)),
  );
}

/** With `excuse`, that literal stands in for all that is not encoded. */
export function closeGap(problem: Problem, gap: Gap, excuse?: Literal): void {
  if ("cycle" in gap) return forbidCycle(problem, gap.cycle);
  const unknown = (
    nodes: () => PackageNode[],
    literalOf = (node: PackageNode): Literal => node.present,
  ): Literal[] => (excuse === undefined ? nodes().map(literalOf) : [excuse]);
  if ("claim" in gap) {
    const { claim } = gap;
    const standIns = unknown(() => unencodedCauses(claim));
    return problem.solver.addClause([
      not(claim.literal),
      ...claim.causes.map(({ literal }) => literal),
      ...standIns,
    ]);
  }
  const { vertex, flow } = gap;
  const at = (other: Vertex): Literal => (flow ? flow.at(other) : other.present);
  const standIns = unknown(() => unencodedDependents(vertex, flow?.types !== undefined), at);
  const sources = flow ? (flow.sources.get(vertex) ?? [FALSE]) : [problem.isRoot(vertex)];
  const arcs = vertex.incoming.map((arc) =>
    flow ? problem.logic.all([arc.literal, flow.follows(arc), at(arc.from)]) : arc.literal,
  );
  problem.rule({ kind: "noOtherDependent", name: vertex.name }, [
    not(at(vertex)),
    ...sources,
    ...arcs,
    ...standIns,
  ]);
}
