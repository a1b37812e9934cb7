import { FALSE, not, type Model } from "../../sat/literal.ts";
import type { Costs } from "../../sat/objective.ts";
import type { Stage, Theory } from "../../sat/optimizer.ts";
import { BUILT, Criterion } from "../criteria.ts";
import type { Claim } from "../encode/claim.ts";
import { PackageNode } from "../encode/package-node.ts";
import type { Problem } from "../encode/problem.ts";
import { unification } from "../encode/unification.ts";
import { closeWorld } from "./closed-world.ts";
import { refineEdgeTargets } from "./edge-targets.ts";
import { ModelGraph } from "./model-graph.ts";
import { closeClaim, closeGap, findGaps, refuteCycle, type Unknowns } from "./supports.ts";
import { refuteUnfoundedDependencies } from "./unfounded-dependencies.ts";

export interface Solution {
  readonly graph: ModelGraph;
  readonly costs: Costs;
}

/** Until variants and providers are settled, nearly every package could still enter the graph. */
const CLOSING_BELOW = Criterion.providers + BUILT;
/** How many packages may be encoded only to have them out of the way. */
const CLOSING_BUDGET = 60;
/** After so many models with gaps at one priority, encoding all that could ever be reached is the quicker way. */
const PATIENCE = 30;

/** Checks models against the rules that are too many, or too open-ended, to write down in advance. */
export class GraphTheory implements Theory<Solution> {
  #isClosed = false;
  #isRetrying = false;
  /** The claims that the first answer was merely guessed to have no further causes for. */
  readonly #guessed: Claim[] = [];
  #openRounds = 0;
  #roundsPriority: number | undefined;
  #closingTriedAt: number | undefined;

  /** With `ignoresDetours`, a package that only some far-fetched graph could reach counts as unreachable. */
  constructor(
    private readonly problem: Problem,
    private readonly ignoresDetours = false,
  ) {}

  accept(model: Model, stage: Stage): Solution | undefined {
    const { problem } = this;
    const graph = new ModelGraph(problem, model);
    if (graph.cycle && refuteCycle(problem, graph.cycle)) return undefined;
    return this.#refine(graph, stage) ? undefined : { graph, costs: this.#price(graph) };
  }

  prepare(priority: number): void {
    // Fewer builds are always to be had by turning variants off without a cause.
    if (priority === Criterion.builds) this.#tryClosing({ priority });
    // The search would come back to each of these, with a model for each.
    for (const claim of this.#guessed.splice(0))
      if (!this.#isClosed) closeClaim(claim, { kind: "standIns" });
  }

  #refine(graph: ModelGraph, stage: Stage): boolean {
    const { problem, model, vertices } = graph;
    // Everything is read off the model before any literal is added that it does not know.
    const gaps = findGaps(graph);
    if (gaps.length > 0 && this.#retriesTidily(model)) return true;
    const needsUnification =
      !problem.hasPart(unification) && [...vertices].some(({ copy }) => copy > 0);
    let isRefuted = needsUnification;
    for (const vertex of vertices) {
      if (
        vertex instanceof PackageNode &&
        vertex.encoded &&
        refuteUnfoundedDependencies(vertex.encoded, model)
      )
        isRefuted = true;
    }
    if (refineEdgeTargets(graph)) isRefuted = true;
    if (needsUnification) problem.part(unification);
    if (gaps.length > 0) this.#tryClosing(stage);
    const unknowns = this.#unknowns(graph, stage);
    // Or else the last decisions would force a stand-in, where an earlier one could be changed.
    if (gaps.length > 0 && unknowns.kind === "standIns") problem.solver.restart();
    for (const gap of gaps) if (closeGap(graph, gap, unknowns)) isRefuted = true;
    if (stage.guess !== undefined)
      for (const gap of gaps) if ("claim" in gap) this.#guessed.push(gap.claim);
    this.#isRetrying = false;
    return isRefuted;
  }

  /** A gap may be mere litter, and closing one can mean reading hundreds of recipes. */
  #retriesTidily(model: Model): boolean {
    this.#isRetrying = !this.#isRetrying && this.problem.solver.restartIfUntidy();
    if (this.#isRetrying) this.problem.guide = model;
    return this.#isRetrying;
  }

  #unknowns(graph: ModelGraph, { guess }: Stage): Unknowns {
    if (this.#isClosed) return { kind: "excuse", literal: FALSE };
    if (guess !== undefined) return { kind: "excuse", literal: not(guess) };
    return this.ignoresDetours ? { kind: "beyond", graph } : { kind: "standIns" };
  }

  #tryClosing({ priority, guess }: Stage): void {
    if (this.#isClosed || guess !== undefined || this.problem.isExplaining) return;
    if (priority !== this.#roundsPriority) this.#openRounds = 0;
    this.#roundsPriority = priority;
    if (++this.#openRounds > PATIENCE) {
      this.#isClosed = closeWorld(this.problem, Infinity);
    } else if (
      priority !== undefined &&
      priority < CLOSING_BELOW &&
      priority !== this.#closingTriedAt
    ) {
      this.#closingTriedAt = priority;
      this.#isClosed = closeWorld(this.problem, CLOSING_BUDGET);
    }
  }

  #price({ model, vertices }: ModelGraph): Costs {
    const costs = new Map<number, number>();
    for (const { owner, priority, cost } of this.problem.charges) {
      const amount = owner && !vertices.has(owner) ? 0 : cost.costIn(model);
      if (amount > 0) costs.set(priority, (costs.get(priority) ?? 0) + amount);
    }
    return costs;
  }
}
