/*
 * Once the top criteria are settled, most variants and versions are too, and few packages can still
 * enter the graph. This finds them, by following from the roots only what could yet become true, and
 * encodes them. From then on every possible cause is known.
 */
import { holds, not, type Literal } from "../../sat/literal.ts";
import { PackageNode } from "../encode/package-node.ts";
import type { Problem } from "../encode/problem.ts";
import type { Arc, Vertex } from "../encode/vertex.ts";
import { completeSupports } from "./supports.ts";

class Reachability {
  readonly reached = new Set<Vertex>();
  readonly #possible = new Set<Literal>();
  readonly #vertices = new Map<Literal, Vertex>();
  /** Not possible as far as this round knows. */
  #doubted = new Set<Literal>();
  #arcs: Arc[] = [];
  readonly #listed = new Set<Vertex>();

  constructor(private readonly problem: Problem) {
    for (const [root, condition] of problem.roots)
      if (!problem.solver.isFixed(not(condition))) this.reached.add(root);
  }

  /** Follows arcs until nothing more is reached. */
  grow(): void {
    for (const vertex of this.problem.vertices) this.#vertices.set(vertex.present, vertex);
    for (let known = -1; known !== this.#possible.size + this.reached.size;) {
      known = this.#possible.size + this.reached.size;
      this.#doubted = new Set();
      for (const vertex of this.reached) {
        if (this.#listed.has(vertex) || (vertex instanceof PackageNode && !vertex.isVisited))
          continue;
        this.#listed.add(vertex);
        this.#arcs.push(...vertex.outgoing);
      }
      this.#arcs = this.#arcs.filter(({ to, literal }) => {
        if (!this.reached.has(to) && this.isPossible(literal)) this.reached.add(to);
        return !this.reached.has(to) && !this.problem.solver.isFixed(not(literal));
      });
    }
  }

  readonly isPossible = (literal: Literal): boolean => {
    if (this.#possible.has(literal)) return true;
    if (this.#doubted.has(literal) || this.problem.solver.isFixed(not(literal))) return false;
    this.#doubted.add(literal);
    if (!this.#derive(literal)) return false;
    this.#possible.add(literal);
    return true;
  };

  #derive(literal: Literal): boolean {
    const { best, grounds, logic } = this.problem;
    const vertex = this.#vertices.get(literal);
    if (vertex) return this.reached.has(vertex);
    if (best && literal < best.length && holds(best, literal)) return true;
    const special = grounds.get(literal);
    if (special) return special(this.isPossible);
    const inputs = logic.inputs.get(literal & ~1);
    if (inputs === undefined) return true;
    return literal & 1
      ? inputs.some((input) => this.isPossible(not(input)))
      : inputs.every(this.isPossible);
  }
}

/** Gives up, returning false, when that would take encoding more than `budget` further packages. */
export function closeWorld(problem: Problem, budget: number): boolean {
  const { solver } = problem;
  const reachability = new Reachability(problem);
  for (let left = budget; ;) {
    solver.settle();
    reachability.grow();
    const frontier = [...reachability.reached].filter(
      (vertex) => vertex instanceof PackageNode && !vertex.isVisited,
    );
    if (frontier.length === 0) break;
    if ((left -= frontier.length) < 0) return false;
    for (const node of frontier as PackageNode[]) node.encode();
  }
  for (const vertex of problem.vertices) {
    if (reachability.reached.has(vertex)) completeSupports(vertex);
    else solver.addClause([not(vertex.present)]);
  }
  return true;
}
