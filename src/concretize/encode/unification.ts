/*
 * Which copies of a package may meet. The roots and all that they link to or run form one set, and
 * each node's build dependencies join one of a few build sets. No set holds two copies of a package.
 * None of this is encoded until a model first contains a second copy, and then only above such copies.
 */
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import { Criterion } from "../criteria.ts";
import { costOfOptions } from "./costs.ts";
import type { Edge } from "./edge.ts";
import { Flow, NOT_BUILD } from "./flow.ts";
import type { Problem } from "./problem.ts";
import type { Arc, Vertex } from "./vertex.ts";

const BUILD_SETS = 4;

export function rootSet(problem: Problem): Flow {
  const flow = new Flow(problem, NOT_BUILD);
  for (const [root, condition] of problem.roots) flow.addSource(root, condition);
  return flow;
}

function chooseBuildSet(node: Vertex): Literal[] {
  const { problem } = node;
  const { solver } = problem;
  const group = solver.newExclusiveGroup();
  const options = Array.from({ length: BUILD_SETS }, () => solver.newMember(group));
  solver.addClause([...options]);
  problem.choose(node.present, options);
  const cost = costOfOptions(
    problem.logic,
    options.map((option, weight) => ({ when: [option], weight })),
  );
  problem.charge(node, Criterion.buildSets, cost);
  return options;
}

/** A package uses one copy of each dependency, and extensions that use each other extend the same one. */
function encodeSharing(problem: Problem, edge: Edge): void {
  const { parent, child } = edge;
  for (let copy = 0; copy < child.copy; copy++) {
    const other = problem.packagesNamed(child.name)[copy];
    const rival = parent.dependencies.edgeTo(other)?.literal ?? FALSE;
    problem.rule({ kind: "oneCopy", name: child.name }, [not(edge.literal), not(rival)]);
  }
  encodeSameExtendee(problem, edge);
}

function encodeSameExtendee(problem: Problem, edge: Edge): void {
  const { parent, child } = edge;
  const { name } = parent.node;
  const { specs } = problem.inputs;
  for (const { spec, when } of parent.info.recipe.extends) {
    const subject = specs.nameIn(spec);
    const theirs = child.encoded?.dependencies.named(subject)?.arcs ?? [];
    if (theirs.length < 2) continue;
    const extending = [
      not(edge.literal),
      not(parent.node.built),
      not(parent.node.matches(specs.condition(when))),
    ];
    for (const own of parent.dependencies.named(subject)?.arcs ?? []) {
      for (const other of theirs) {
        if (other.to === own.to) continue;
        problem.rule({ kind: "sameExtendee", name, subject }, [
          ...extending,
          not(own.literal),
          not(other.literal),
        ]);
      }
    }
  }
}

/** Encodes the sets and returns them, the roots' first. */
export function unification(problem: Problem): readonly Flow[] {
  const roots = problem.part(rootSet).spread();
  const buildSets = Array.from({ length: BUILD_SETS }, () => new Flow(problem, NOT_BUILD).spread());
  const choices = new Map<Vertex, Literal[]>();
  const joined = new Set<Arc>();
  const isTracked = (vertex: Vertex): boolean => buildSets[0].known(vertex) !== FALSE;
  const join = (arc: Arc): void => {
    const { from, to, literal, dependency } = arc;
    const forBuilding = dependency?.hasType("build") ?? FALSE;
    if (forBuilding === FALSE || joined.has(arc)) return;
    joined.add(arc);
    if (!choices.has(from)) choices.set(from, chooseBuildSet(from));
    choices.get(from)?.forEach((chosen, index) => {
      const member = buildSets[index].at(to);
      problem.solver.addClause([not(literal), not(forBuilding), not(chosen), member]);
    });
  };
  buildSets[0].observe(({ incoming }) =>
    problem.soon(() => incoming.filter(({ isListed }) => isListed).forEach(join)),
  );
  const separate = (second: Vertex): void => {
    const fact = { kind: "oneCopy", name: second.name } as const;
    problem.rule(fact, [not(roots.at(second))]);
    for (const other of problem.verticesNamed(second.name).slice(0, second.copy)) {
      for (const set of buildSets) problem.rule(fact, [not(set.at(second)), not(set.at(other))]);
    }
  };
  const watched = new Set<Vertex>();
  problem.arcs.observe((arc) => {
    const { to } = arc;
    if (isTracked(to)) join(arc);
    if (to.copy === 0 || watched.has(to)) return;
    watched.add(to);
    problem.solver.whenTrue(to.present, () => separate(to));
  });
  problem.edges.observe((edge) => encodeSharing(problem, edge));
  return [roots, ...buildSets];
}
