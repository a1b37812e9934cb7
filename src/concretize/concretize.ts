import type { Costs } from "../sat/objective.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { Spec } from "../spec/spec.ts";
import type { SourceLocation } from "../system/errors.ts";
import { checkRequest } from "./check-request.ts";
import { Inventory } from "./inputs/inventory.ts";
import type { Request, Setting } from "./inputs/setting.ts";
import { solve, timeoutError, watchClock, type Answer, type SolveOptions } from "./solve.ts";

/** Whether several roots share one graph: always, never, or as far as they can. */
export type Unify = boolean | "when_possible";

export interface ConcretizeOptions extends SolveOptions {
  readonly unify?: Unify;
  /** Roots that are concrete already. They stay as they are, and the others are unified with them. */
  readonly keep?: readonly ConcreteSpec[];
  /** Where the root of this name was asked for. */
  readonly sourceOfRequest?: (name: string) => SourceLocation | undefined;
}

export interface Concretized {
  /** One for each root of the request. */
  readonly roots: ConcreteSpec[];
  /** One for each solve that it took. */
  readonly costs: Costs[];
}

export const pinned = ({ name, hash }: ConcreteSpec): Spec => new Spec({ name, hash });

/** Solves, or throws an error that explains why it cannot. */
export async function solveOrExplain(
  setting: Setting,
  request: Request,
  options: ConcretizeOptions,
): Promise<Answer> {
  const inventory = new Inventory(setting, request);
  await checkRequest(inventory);
  const answer = solve(inventory, options);
  if (answer) return answer;
  const { refusal } = await import("./explain/refusal.ts");
  // No root of a partial request can be solved, so the first one's reason is as good as any.
  const refused = request.partial
    ? new Inventory(setting, { ...request, partial: false, roots: request.roots.slice(0, 1) })
    : inventory;
  const timeUp = (): Error =>
    timeoutError(options.timeoutSeconds, "There is no answer, and the reason was not found");
  throw refusal(refused, {
    ...options,
    onProgress: watchClock(options, () => "working out why there is no answer", timeUp),
  });
}

/** Each round solves as many of the remaining roots as fit in one graph, and may reuse earlier rounds. */
async function inRounds(
  setting: Setting,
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
      ...(options.keep ?? []),
      ...solved.values(),
    ].flatMap((root) => root.traverse());
    const answer = await solveOrExplain(
      setting,
      { ...request, roots, offered, partial: roots.length > 1 },
      options,
    );
    costs.push(answer.costs);
    answer.roots.forEach((spec, index) => spec && solved.set(roots[index], spec));
  }
  return { roots: request.roots.map((root) => solved.get(root) as ConcreteSpec), costs };
}

export async function concretize(
  setting: Setting,
  request: Request,
  options: ConcretizeOptions = {},
): Promise<Concretized> {
  const { unify = true, keep = [] } = options;
  if (unify === "when_possible") return inRounds(setting, request, options);
  const together = {
    ...request,
    roots: [...request.roots, ...keep.map(pinned)],
    offered: [...(request.offered ?? []), ...keep.flatMap((root) => root.traverse())],
  };
  const answers: Answer[] = [];
  for (const one of unify
    ? [together]
    : request.roots.map((root) => ({ ...request, roots: [root] }))) {
    if (request.roots.length > 0) answers.push(await solveOrExplain(setting, one, options));
  }
  return {
    roots: answers.flatMap(({ roots }) => roots as ConcreteSpec[]).slice(0, request.roots.length),
    costs: answers.map(({ costs }) => costs),
  };
}
