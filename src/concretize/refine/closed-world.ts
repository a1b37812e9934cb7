/*
 * Once the top criteria are settled, most variants and versions are too, and few packages can still
 * enter the graph. This finds them, by following from the roots only what could yet become true, and
 * encodes them. From then on every possible cause is known.
 */
import { grown } from "../../sat/grow.ts";
import { LiteralMap } from "../../sat/literal-map.ts";
import { FALSE, holds, not, type Literal } from "../../sat/literal.ts";
import { Criterion } from "../criteria.ts";
import type { EncodedPackage } from "../encode/encoded-package.ts";
import { PackageNode } from "../encode/package-node.ts";
import type { IsPossible, Problem } from "../encode/problem.ts";
import type { Arc, Vertex } from "../encode/vertex.ts";
import { completeSupports } from "./supports.ts";

const POSSIBLE = -1;

class Reachability {
  readonly reached = new Set<Vertex>();
  readonly #vertices = new LiteralMap<Vertex>();
  #knownVertices = 0;
  /** By literal: POSSIBLE, or else the last round that found it not to be. */
  #verdicts = new Int32Array(0);
  #round = 0;
  #found = 0;
  #arcs: Arc[] = [];
  /** How many of each vertex's arcs are in `#arcs`, or have been. */
  readonly #listed = new Map<Vertex, number>();

  constructor(private readonly problem: Problem) {
    for (const [root, condition] of problem.roots)
      if (!problem.solver.isFixed(not(condition))) this.reached.add(root);
  }

  /** Follows arcs until nothing more is reached. */
  grow(): void {
    for (const vertex of this.problem.vertices.slice(this.#knownVertices))
      this.#vertices.set(vertex.present, vertex);
    this.#knownVertices = this.problem.vertices.length;
    for (let known = -1; known !== this.#found + this.reached.size;) {
      known = this.#found + this.reached.size;
      this.#round++;
      for (const vertex of this.reached) {
        const { outgoing } = vertex;
        for (let index = this.#listed.get(vertex) ?? 0; index < outgoing.length; index++)
          this.#arcs.push(outgoing[index]);
        this.#listed.set(vertex, outgoing.length);
      }
      this.#arcs = this.#arcs.filter(({ to, literal }) => {
        if (!this.reached.has(to) && this.isPossible(literal)) this.reached.add(to);
        return !this.reached.has(to) && !this.problem.solver.isFixed(not(literal));
      });
    }
  }

  readonly isPossible = (literal: Literal): boolean => {
    if (literal >= this.#verdicts.length) this.#verdicts = grown(this.#verdicts, 2 * literal + 2);
    const verdict = this.#verdicts[literal];
    if (verdict === POSSIBLE) return true;
    if (verdict === this.#round || this.problem.solver.isFixed(not(literal))) return false;
    this.#verdicts[literal] = this.#round;
    if (!this.#derive(literal)) return false;
    this.#verdicts[literal] = POSSIBLE;
    this.#found++;
    return true;
  };

  #derive(literal: Literal): boolean {
    const { best, grounds, logic } = this.problem;
    const vertex = this.#vertices.get(literal);
    if (vertex) return this.reached.has(vertex);
    if (best && literal < best.length && holds(best, literal)) return true;
    const special = grounds.get(literal);
    if (special) return special.mayHold(this.isPossible, literal);
    const count = logic.inputCount(literal);
    if (count === 0) return true;
    // A conjunction needs all of its inputs, and its negation any one of theirs.
    const sign = literal & 1;
    for (let index = 0; index < count; index++)
      if (this.isPossible(logic.inputAt(literal, index) ^ sign) === (sign === 1)) return sign === 1;
    return sign === 0;
  }
}

/** Encodes the waiting rules that could bring a package in or set something. Returns whether any did. */
function encodePossibleRules(encoded: EncodedPackage, isPossible: IsPossible): boolean {
  const { node, outline, rules, variants } = encoded;
  const mayPay = node.mayPay(Criterion.variants, Criterion.rootVariants);
  let hasGrown = false;
  for (const variant of variants.all) if (variant.addPossibleValues(isPossible)) hasGrown = true;
  for (const rule of outline.causes) {
    if (!mayPay && rules.isDormant(rule)) continue;
    const guard = rules.guardOf(rule);
    if (guard === FALSE || !isPossible(guard)) continue;
    rules.encodeNow(rule);
    hasGrown = true;
  }
  return hasGrown;
}

/** Gives up, returning false, when that would take encoding more than `budget` further packages. */
export function closeWorld(problem: Problem, budget: number): boolean {
  const { solver } = problem;
  const reachability = new Reachability(problem);
  const { isPossible } = reachability;
  for (let left = budget; ;) {
    solver.settle();
    reachability.grow();
    const frontier: PackageNode[] = [];
    let hasGrown = false;
    for (const vertex of reachability.reached) {
      if (!(vertex instanceof PackageNode)) continue;
      if (!vertex.isVisited) frontier.push(vertex);
      else if (vertex.encoded && encodePossibleRules(vertex.encoded, isPossible)) hasGrown = true;
    }
    if (frontier.length === 0 && !hasGrown) break;
    if ((left -= frontier.length) < 0) return false;
    for (const node of frontier) node.encode();
  }
  for (const vertex of reachability.reached) {
    const variants = vertex instanceof PackageNode ? vertex.encoded?.variants.all : undefined;
    for (const variant of variants ?? []) variant.closeValues(isPossible);
  }
  for (const vertex of problem.vertices) {
    if (reachability.reached.has(vertex)) completeSupports(vertex);
    else solver.addClause([not(vertex.present)]);
  }
  return true;
}
