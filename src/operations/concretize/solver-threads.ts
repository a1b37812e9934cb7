import type { SolverPool } from "../../concretize/parallel/solver-pool.ts";
import { oncePerContext, type Context } from "../../context/context.ts";

export const poolOf = oncePerContext(async (): Promise<SolverPool> => {
  const { SolverPool } = await import("../../concretize/parallel/solver-pool.ts");
  return new SolverPool();
});

/** For when no further solve follows. Freeing a thread's heap takes a while, which then overlaps other work. */
export async function stopSolverThreads(context: Context): Promise<void> {
  (await poolOf.ifOpened(context))?.closeIdle();
}
