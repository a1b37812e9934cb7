/*
 * Which copies of a package may meet. The roots and all that they link to or run form one set, and
 * each node's build dependencies join one of a few build sets. No set holds two copies of a package.
 * None of this is encoded until a model first contains a second copy, and then only above such copies.
 */
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import { BUILD, NOT_BUILD } from "../../spec/type-set.ts";
import { Criterion } from "../criteria.ts";
import { costOfOptions } from "./costs.ts";
import type { Edge } from "./edge.ts";
import { Flow } from "./flow.ts";
import { Growing } from "./growing.ts";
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
  // Not by the guide, whose reason for a later set may be gone.
  problem.choose(node.present, options, false);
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

/** Encodes the sets and returns them, the roots' first. A build set joins when a node first tries it. */
export function unification(problem: Problem): Growing<Flow> {
  const roots = problem.part(rootSet).spread();
  const sets = new Growing<Flow>();
  const buildSets = new Growing<Flow>();
  const addSets = (count: number): void => {
    while (buildSets.items.length < count) buildSets.add(new Flow(problem, NOT_BUILD).spread());
  };
  sets.add(roots);
  buildSets.observe((set) => sets.add(set));
  addSets(1);
  const [first] = buildSets.items;
  const choices = new Map<Vertex, Literal[]>();
  const optionsOf = (node: Vertex): Literal[] => {
    const known = choices.get(node);
    if (known) return known;
    const options = chooseBuildSet(node);
    choices.set(node, options);
    options.forEach((option, index) => {
      if (index >= buildSets.items.length)
        problem.solver.whenTrue(option, () => addSets(index + 1));
    });
    return options;
  };
  const joined = new Set<Arc>();
  const join = (arc: Arc): void => {
    const { from, to, literal, dependency } = arc;
    const forBuilding = dependency?.hasType(BUILD) ?? FALSE;
    if (forBuilding === FALSE || joined.has(arc)) return;
    joined.add(arc);
    const options = optionsOf(from);
    buildSets.observe((set) => {
      const chosen = options[buildSets.items.indexOf(set)];
      problem.solver.addClause([not(literal), not(forBuilding), not(chosen), set.at(to)]);
    });
  };
  first.observe(({ incoming }) =>
    problem.soon(() => incoming.filter(({ isListed }) => isListed).forEach(join)),
  );
  const separate = (second: Vertex): void => {
    const fact = { kind: "oneCopy", name: second.name } as const;
    problem.rule(fact, [not(roots.at(second))]);
    for (const other of problem.verticesNamed(second.name).slice(0, second.copy))
      buildSets.observe((set) => problem.rule(fact, [not(set.at(second)), not(set.at(other))]));
  };
  const watched = new Set<Vertex>();
  problem.arcs.observe((arc) => {
    const { to } = arc;
    if (first.known(to) !== FALSE) join(arc);
    if (to.copy === 0 || watched.has(to)) return;
    watched.add(to);
    problem.solver.whenTrue(to.present, () => separate(to));
  });
  problem.edges.observe((edge) => encodeSharing(problem, edge));
  return sets;
}
