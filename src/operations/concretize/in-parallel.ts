import { availableParallelism } from "node:os";
import type { SolveEach } from "../../concretize/concretize.ts";
import { ConfiguredPolicy } from "../../concretize/config/read-policy.ts";
import type { Context } from "../../context/context.ts";
import { poolOf } from "./solver-threads.ts";

/** V8 compiles the solver anew for each thread, which fewer roots do not pay for. */
const ROOTS_PER_NEW_THREAD = 10;
/** Each takes some 200 MB, so more come only with `--jobs`. */
const USUAL_MOST_THREADS = 4;

/** Solves on `jobs` threads, or on as many as the cores and the number of roots make worthwhile. */
export function solvingOnThreads(context: Context, jobs: number | undefined): SolveEach {
  return async (inputs, requests, options) => {
    const isWarm = (await poolOf.ifOpened(context))?.isWarm;
    const worthwhile = isWarm
      ? requests.length
      : Math.floor(requests.length / ROOTS_PER_NEW_THREAD);
    const usual = Math.min(availableParallelism(), USUAL_MOST_THREADS, worthwhile);
    const threads = Math.min(jobs ?? usual, requests.length);
    const { policy } = inputs;
    if (threads < 2 || !(policy instanceof ConfiguredPolicy))
      return (await import("../../concretize/concretize.ts")).solveInTurn(
        inputs,
        requests,
        options,
      );
    return (await poolOf(context)).solveEach(inputs, policy.sources, requests, options, threads);
  };
}
