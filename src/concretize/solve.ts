import type { RecipeMetadata } from "../recipe/metadata.ts";
import { holds } from "../sat/literal.ts";
import type { Costs } from "../sat/objective.ts";
import { Optimizer } from "../sat/optimizer.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import { decode } from "./answer/decode.ts";
import { findFaults } from "./answer/verify.ts";
import { BUILT, Criterion, describePriority, PRIORITIES } from "./criteria.ts";
import { Problem } from "./encode/problem.ts";
import { encodeRequest, type Root } from "./encode/request.ts";
import { VirtualNode } from "./encode/virtual-node.ts";
import type { Inventory } from "./inputs/inventory.ts";
import { locationOf } from "./inputs/requirements.ts";
import { GraphTheory, type Solution } from "./refine/graph-theory.ts";

export interface Answer {
  /** One for each root of the request; missing for those that a partial request left out. */
  readonly roots: readonly (ConcreteSpec | undefined)[];
  /** The nodes that are not reused. */
  readonly built: readonly ConcreteSpec[];
  readonly costs: Costs;
}

export interface SolveOptions {
  readonly timeoutSeconds?: number;
  /** Whether to settle for the best answer so far when the time is up. */
  readonly acceptsUnproven?: boolean;
  /** Called often, with what the solver is at. */
  readonly onProgress?: (activity: string) => void;
  readonly warn?: Warn;
}

class OutOfTime extends Error {}

/** The first answer heeds these, so that the search strays into few packages that no one wants. */
const GUIDING_PRIORITIES = PRIORITIES.filter((priority) => priority >= Criterion.versions + BUILT);

/** To build such a recipe would be to overlook a conflict that its author meant. */
function requireKnownVariants(inventory: Inventory, recipe: RecipeMetadata): void {
  const { misspelt, variants } = inventory.outlineOf(recipe, false);
  if (misspelt === undefined) return;
  const message = `A conflict of ${recipe.name} names the variant "${misspelt.variant}", which the recipe does not have.`;
  throw new TspackError("UNKNOWN_VARIANT", message, {
    source: locationOf(recipe, misspelt.directive),
    hint: didYouMean(misspelt.variant, variants.keys()),
  });
}

function answerFrom({ graph, costs }: Solution, roots: readonly Root[]): Answer {
  const { model, problem } = graph;
  const decoded = decode(graph);
  for (const recipe of decoded.built.values()) requireKnownVariants(problem.inventory, recipe);
  const answers = roots.map(({ vertex, solved }) => {
    const node =
      vertex instanceof VirtualNode
        ? vertex.outgoing.find(({ literal }) => holds(model, literal))?.to
        : vertex;
    return node && holds(model, solved) ? decoded.specs.get(node) : undefined;
  });
  const pairs = roots.flatMap(({ spec }, index) =>
    answers[index] ? [[spec, answers[index]] as const] : [],
  );
  const faults = findFaults(problem.inventory, pairs, decoded);
  if (faults.length > 0)
    throw new Error(`the solver's answer is wrong: ${faults.slice(0, 5).join("; ")}`);
  return { roots: answers, built: [...decoded.built.keys()], costs };
}

/** Calls back with progress, and throws once the time is up. */
export function watchClock(
  { timeoutSeconds, onProgress }: SolveOptions,
  activity: () => string,
  timeUp: () => Error,
): () => void {
  const deadline = timeoutSeconds ? Date.now() + 1000 * timeoutSeconds : Infinity;
  return () => {
    onProgress?.(activity());
    if (Date.now() > deadline) throw timeUp();
  };
}

export function timeoutError(seconds: number | undefined, what: string): TspackError {
  return new TspackError(
    "SOLVE_TIMEOUT",
    `${what} within concretizer:timeout, which is ${seconds} s.`,
    {
      hint: "Raise the timeout, or narrow the request. With concretizer:error_on_timeout:false the best answer so far is used.",
    },
  );
}

/** Whether the request has any answer at all, which is much less work than finding the best. */
export function hasSolution(inventory: Inventory, onProgress?: () => void): boolean {
  const problem = new Problem(inventory);
  problem.solver.onProgress = onProgress;
  encodeRequest(problem);
  return (
    new Optimizer(problem.solver, problem.objective, new GraphTheory(problem)).findFirst(
      GUIDING_PRIORITIES,
    ) !== undefined
  );
}

/** The best graph for the inventory's request, checked; undefined when there is none. */
export function solve(inventory: Inventory, options: SolveOptions = {}): Answer | undefined {
  const problem = new Problem(inventory);
  const optimizer = new Optimizer(
    problem.solver,
    problem.objective,
    new GraphTheory(problem),
    ({ graph }) => (problem.best = problem.guide = graph.model),
  );
  const activity = (): string => {
    const goal =
      optimizer.priority === undefined
        ? "looking for a first answer"
        : `minimising ${describePriority(optimizer.priority)}`;
    return `${goal}, ${problem.encodedNodes.items.length} packages considered`;
  };
  problem.solver.onProgress = watchClock(options, activity, () => new OutOfTime());
  const roots = encodeRequest(problem);
  try {
    optimizer.run(GUIDING_PRIORITIES);
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    if (!optimizer.best || !options.acceptsUnproven) {
      throw timeoutError(
        options.timeoutSeconds,
        optimizer.best ? "The best answer was not proven" : "No answer was found",
      );
    }
    options.warn?.(`The time was up while ${activity()}, so this answer may not be the best.`);
  }
  return optimizer.best && answerFrom(optimizer.best, roots);
}
