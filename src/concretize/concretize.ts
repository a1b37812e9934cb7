import type { Costs } from "../sat/objective.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { Spec } from "../spec/spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { TspackError } from "../system/errors.ts";
import { rejectedValues } from "./answer/validators.ts";
import { checkRequest } from "./check-request.ts";
import { refusalOfAll } from "./explain/refused-roots.ts";
import { Inventory } from "./inputs/inventory.ts";
import type { Request, SolverInputs } from "./inputs/solver-inputs.ts";
import {
  hasSolution,
  solve,
  timeoutError,
  watchClock,
  type Answer,
  type SolveOptions,
} from "./solve.ts";
import type { ExplainOptions } from "./explain/refusal.ts";

/** Whether several roots share one graph: always, never, or as far as they can. */
export type Unify = boolean | "when_possible";

/** Solves requests that have nothing to do with each other. Undefined stands for no answer. */
export type SolveEach = (
  inputs: SolverInputs,
  requests: readonly Request[],
  options: SolveOptions,
) => Promise<(Answer | undefined)[]>;

export interface ConcretizeOptions extends SolveOptions, Pick<ExplainOptions, "sourceOfRequest"> {
  readonly unify?: Unify;
  /** Roots that are concrete already. They stay as they are, and the others are unified with them. */
  readonly keep?: readonly ConcreteSpec[];
  /** One after another, unless given. */
  readonly solveEach?: SolveEach;
}

export interface Concretized {
  /** One for each root of the request. */
  readonly roots: ConcreteSpec[];
  /** One for each solve that it took. */
  readonly costs: Costs[];
}

export const pinned = ({ name, hash }: ConcreteSpec): Spec => new Spec({ name, hash });

export const progressLabel = (root: Spec, left: number, total: number): string =>
  `${root.name} (${left} of ${total} roots left)`;

function labelled(options: SolveOptions, label: string): SolveOptions {
  const { onProgress } = options;
  return {
    ...options,
    onProgress: onProgress && ((activity) => onProgress(`${label}, ${activity}`)),
  };
}

export const solveInTurn: SolveEach = (inputs, requests, options) =>
  Promise.resolve(
    requests.map((request, index) => {
      const label = progressLabel(request.roots[0], requests.length - index, requests.length);
      return solve(new Inventory(inputs, request), labelled(options, label));
    }),
  );

/** Only a recipe's code can judge some values, so an answer that has bad ones is solved again without. */
async function validated(
  inputs: SolverInputs,
  request: Request,
  answer: Answer | undefined,
  options: SolveOptions,
): Promise<{ request: Request; answer: Answer | undefined }> {
  const rejected = answer ? await rejectedValues(inputs, answer.built) : [];
  if (rejected.length === 0) return { request, answer };
  const narrower = { ...request, rejected: [...(request.rejected ?? []), ...rejected] };
  return validated(inputs, narrower, solve(new Inventory(inputs, narrower), options), options);
}

function explainingClock(options: SolveOptions): () => void {
  const timeUp = (): Error =>
    timeoutError(options.timeoutSeconds, "There is no answer, and the reason was not found");
  return watchClock(options, () => "working out why there is no answer", timeUp);
}

async function explain(
  inputs: SolverInputs,
  request: Request,
  options: ConcretizeOptions,
): Promise<TspackError> {
  const { refusal } = await import("./explain/refusal.ts");
  const { sourceOfRequest } = options;
  return refusal(new Inventory(inputs, request), {
    sourceOfRequest,
    hasKeptRoots: Boolean(options.keep?.length),
    onProgress: explainingClock(options),
  });
}

const alone = (request: Request, root: Spec): Request => ({
  ...request,
  roots: [root],
  partial: false,
});

/** The errors of the roots that are wrong by themselves, such as by a misspelt variant. */
async function findMistakes(
  inputs: SolverInputs,
  request: Request,
  { sourceOfRequest }: ConcretizeOptions,
): Promise<Map<Spec, TspackError>> {
  const mistakes = new Map<Spec, TspackError>();
  const inventory = new Inventory(inputs, request);
  for (const root of request.roots) {
    try {
      await checkRequest(inventory, root);
    } catch (error) {
      if (!(error instanceof TspackError) || error.code === "STALE_INDEX") throw error;
      const source = sourceOfRequest?.(root);
      mistakes.set(root, source?.line === undefined ? error : error.at(source));
    }
  }
  return mistakes;
}

/** The errors of those of `roots` that have no answer even alone. */
async function findImpossible(
  inputs: SolverInputs,
  request: Request,
  options: ConcretizeOptions,
): Promise<TspackError[]> {
  const errors: TspackError[] = [];
  for (const root of request.roots) {
    const single = alone(request, root);
    const mistake = (await findMistakes(inputs, single, options)).get(root);
    if (mistake) errors.push(mistake);
    else if (!hasSolution(new Inventory(inputs, single), explainingClock(options)))
      errors.push(await explain(inputs, single, options));
  }
  return errors;
}

/** Solves, or throws an error that explains why it cannot. */
export async function solveOrExplain(
  inputs: SolverInputs,
  original: Request,
  options: ConcretizeOptions,
): Promise<Answer> {
  const [first, ...others] = original.roots;
  const [mistake] = (await findMistakes(inputs, original, options)).values();
  const named = labelled(
    options,
    others.length === 0 ? `${first.name}` : `${first.name} and ${others.length} more`,
  );
  const found = mistake ? undefined : solve(new Inventory(inputs, original), named);
  const { request, answer } = await validated(inputs, original, found, named);
  if (answer) return answer;
  const errors = others.length === 0 ? [] : await findImpossible(inputs, request, options);
  if (errors.length > 0) throw refusalOfAll(errors);
  throw mistake ?? (await explain(inputs, { ...request, partial: false }, options));
}

/** Each round solves as many of the remaining roots as fit in one graph, and may reuse earlier rounds. */
async function inRounds(
  inputs: SolverInputs,
  request: Request,
  options: ConcretizeOptions,
): Promise<Concretized> {
  const solved = new Map<Spec, ConcreteSpec>();
  const costs: Costs[] = [];
  for (
    let roots = request.roots;
    roots.length > 0;
    roots = roots.filter((root) => !solved.has(root))
  ) {
    const offered = [
      ...(request.offered ?? []),
      ...traverseNodes([...(options.keep ?? []), ...solved.values()]),
    ];
    const answer = await solveOrExplain(
      inputs,
      { ...request, roots, offered, partial: roots.length > 1 },
      options,
    );
    costs.push(answer.costs);
    answer.roots.forEach((spec, index) => spec && solved.set(roots[index], spec));
  }
  return { roots: request.roots.map((root) => solved.get(root) as ConcreteSpec), costs };
}

async function separately(
  inputs: SolverInputs,
  request: Request,
  options: ConcretizeOptions,
): Promise<Concretized> {
  const errors = new Map<Spec, TspackError>();
  for (const root of request.roots) {
    const mistake = (await findMistakes(inputs, alone(request, root), options)).get(root);
    if (mistake) errors.set(root, mistake);
  }
  const requests = request.roots.flatMap((root) => (errors.has(root) ? [] : alone(request, root)));
  const found = await (options.solveEach ?? solveInTurn)(inputs, requests, options);
  const answers: Answer[] = [];
  for (const [index, single] of requests.entries()) {
    const { request: narrowed, answer } = await validated(inputs, single, found[index], options);
    if (answer) answers.push(answer);
    else errors.set(single.roots[0], await explain(inputs, narrowed, options));
  }
  if (errors.size > 0) throw refusalOfAll(request.roots.flatMap((root) => errors.get(root) ?? []));
  return {
    roots: answers.map(({ roots }) => roots[0] as ConcreteSpec),
    costs: answers.map(({ costs }) => costs),
  };
}

export async function concretize(
  inputs: SolverInputs,
  request: Request,
  options: ConcretizeOptions = {},
): Promise<Concretized> {
  const { unify = true, keep = [] } = options;
  if (request.roots.length === 0) return { roots: [], costs: [] };
  if (unify === "when_possible") return inRounds(inputs, request, options);
  if (!unify) return separately(inputs, request, options);
  const together = {
    ...request,
    roots: [...request.roots, ...keep.map(pinned)],
    offered: [...(request.offered ?? []), ...traverseNodes(keep)],
  };
  const { roots, costs } = await solveOrExplain(inputs, together, options);
  return { roots: roots.slice(0, request.roots.length) as ConcreteSpec[], costs: [costs] };
}
