import { FALSE, not } from "../../sat/literal.ts";
import { Criterion } from "../criteria.ts";
import { costOfOptions, type Cost } from "./costs.ts";
import type { Edge } from "./edge.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { Problem } from "./problem.ts";
import { VirtualNode } from "./virtual-node.ts";

/** `cost` wherever the edge exists and its child is no root. Its literals wait until they are needed. */
function perDependent(edge: Edge, cost: Cost | undefined): Cost | undefined {
  const { problem } = edge.parent;
  const root = problem.isRoot(edge.child);
  if (cost === undefined || problem.solver.isFixed(root)) return undefined;
  const made: number[] = [];
  return {
    steps: cost.steps,
    made,
    atLeast: (index) =>
      (made[index] ??= problem.logic.all([edge.literal, not(root), cost.atLeast(index)])),
    costIn: (model) => (edge.isIn(model) && model[root] !== 1 ? cost.costIn(model) : 0),
  };
}

function chargeEdge(problem: Problem, edge: Edge): void {
  const { parent, child } = edge;
  if (child.copy > 0 || problem.verticesNamed(child.name).length > 1) {
    problem.charge(
      parent.node,
      Criterion.versionsOnEdges,
      perDependent(edge, child.encoded?.versions.weight),
    );
  }
  if (child.reused === FALSE) return;
  for (const { from, literal } of child.provisions) {
    if (!from.isLanguage || problem.inputs.policy.maxCopies(from.name) < 2) continue;
    const weight = costOfOptions(problem.logic, [
      { when: [literal], weight: from.weightOf(child.name) },
    ]);
    problem.charge(parent.node, Criterion.compilersOnEdges, perDependent(edge, weight));
  }
}

/** Of two graphs that differ only in the numbering of copies, the one with the better version first wins. */
function chargeOrder(first: EncodedPackage, { node, versions, problem }: EncodedPackage): void {
  const [earlier, later] = [first.versions.weight, versions.weight];
  if (!earlier || !later) return;
  const made: number[] = [];
  const isBetterAt = (index: number): number =>
    problem.logic.and(earlier.atLeast(index), not(later.atLeast(index)));
  problem.charge(node, Criterion.versionsOnEdges, {
    steps: [1],
    made,
    atLeast: () =>
      (made[0] ??= problem.solver.isFixed(not(node.present))
        ? FALSE
        : problem.logic.and(
            node.present,
            problem.logic.any(later.steps.map((_, index) => isBetterAt(index))),
          )),
    costIn: (model) => Number(later.costIn(model) < earlier.costIn(model)),
  });
}

/** The criteria that keep second copies rare, and give each dependent the best copy. */
export function encodeDuplicateCosts(problem: Problem): void {
  const { logic } = problem;
  problem.edges.observe((edge) => chargeEdge(problem, edge));
  const charged = new Set<unknown>();
  problem.arcs.observe(({ to }) => {
    if (to.copy === 0 || charged.has(to)) return;
    charged.add(to);
    const earlier = problem.packagesNamed(to.name).slice(0, to.copy);
    if (to instanceof VirtualNode) {
      return problem.charge(
        to,
        Criterion.duplicates,
        costOfOptions(logic, [{ when: [to.present], weight: to.copy }]),
      );
    }
    earlier[to.copy - 1].whenEncoded((previous) => {
      // A compiler may be built with an older one of its kind at no cost.
      const buildsItsOwnKind = previous.dependencies.edgeTo(to)?.literal ?? FALSE;
      const when = [to.present, not(buildsItsOwnKind)];
      problem.charge(to, Criterion.duplicates, costOfOptions(logic, [{ when, weight: to.copy }]));
      to.whenEncoded((encoded) => chargeOrder(previous, encoded));
    });
  });
}
