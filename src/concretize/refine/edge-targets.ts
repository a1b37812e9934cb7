import { not } from "../../sat/literal.ts";
import { runsOn } from "../../spec/targets.ts";
import { NOT_BUILD } from "../../spec/type-set.ts";
import { Criterion } from "../criteria.ts";
import { costOfOptions } from "../encode/costs.ts";
import type { Edge } from "../encode/edge.ts";
import type { Vertex } from "../encode/vertex.ts";
import type { ModelGraph } from "./model-graph.ts";

const encodedEdges = (): Set<Edge> => new Set();

/** What a package loads must run wherever the package does, and should be built for the same target. */
function encodeTargets(edge: Edge): void {
  const { parent, child } = edge;
  const { problem } = parent;
  const ours = parent.architecture.target;
  const theirs = child.encoded?.architecture.target ?? ours;
  const isLoaded = edge.hasType(NOT_BUILD);
  const fact = { kind: "targetOfDependency", name: parent.node.name, subject: child.name } as const;
  const differs = problem.solver.newVariable();
  for (const target of theirs.names) {
    const taken = [not(isLoaded), not(theirs.is(target))];
    const able = ours.names.filter((own) => runsOn(target, own));
    if (able.length < ours.names.length)
      problem.rule(fact, [...taken, ...able.map((own) => ours.is(own))]);
    if (!child.isRuntime) problem.solver.addClause([...taken, ours.is(target), differs]);
  }
  if (child.isRuntime) return;
  for (const [offset, guard] of child.buckets) {
    const cost = costOfOptions(problem.logic, [{ when: [differs, guard], weight: 1 }]);
    problem.charge(parent.node, Criterion.targetMismatches + offset, cost);
  }
}

/** Nearly always a whole graph has one target, so an edge gets these rules only once it needs them. */
export function refineEdgeTargets(graph: ModelGraph): boolean {
  const { problem, model } = graph;
  const encoded = problem.part(encodedEdges);
  const targetOf = (vertex: Vertex): string | undefined =>
    "encoded" in vertex ? vertex.encoded?.architecture.target.nameIn(model) : undefined;
  const targets = new Set<string | undefined>();
  graph.vertices.forEach((vertex) => targets.add(targetOf(vertex)));
  targets.delete(undefined);
  if (targets.size === 1) return false;
  const open = graph.edges().filter((edge) => !encoded.has(edge));
  const offending = open.filter((edge) => {
    const ours = targetOf(edge.parent.node) as string;
    const theirs = targetOf(edge.child) as string;
    if (ours === theirs || (edge.child.isRuntime && runsOn(theirs, ours))) return false;
    return edge.routesIn(model).some(({ arc }) => arc.dependency?.hasTypeIn(model, NOT_BUILD));
  });
  // A built package with another target will draw its whole subgraph along.
  const spreads = offending.some(({ child }) => model[child.built] === 1);
  for (const edge of spreads ? open : offending) {
    encoded.add(edge);
    encodeTargets(edge);
  }
  return offending.length > 0;
}
