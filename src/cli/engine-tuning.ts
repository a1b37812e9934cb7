/** Emitted on `process` before V8's flags change, with whether they will be tuned. */
export const TUNING_EVENT = "tspack:tuning";

/**
 * By Node's major version, whose V8 does not change. The others are not measured, and V8 complains
 * of a flag that it lacks. `usual` is V8's own value, to go back to: with any
 * other, V8 would refuse the launcher's compiled code in every run.
 */
const FLAGS: Partial<Record<number, { tuned: string; usual: string }[]>> = {
  20: [
    // Such work runs most of its code only briefly, so optimising it early costs more than it saves.
    { tuned: "--interrupt-budget=300000", usual: "--interrupt-budget=67584" },
    // Its hot code is many functions, and inlining each into the others takes longer than the calls.
    {
      tuned: "--max-inlined-bytecode-size-cumulative=100",
      usual: "--max-inlined-bytecode-size-cumulative=920",
    },
    // Its loops are short, and each of these would double the code to be compiled for one.
    { tuned: "--no-turbo-inline-array-builtins", usual: "--turbo-inline-array-builtins" },
    { tuned: "--no-turbo-loop-peeling", usual: "--turbo-loop-peeling" },
    // The other cores are solving too, and a collection costs less in all on one.
    { tuned: "--no-parallel-scavenge", usual: "--parallel-scavenge" },
    // Nearly all that it allocates lives to its end, so each small collection is wasted.
    { tuned: "--semi-space-growth-factor=16", usual: "--semi-space-growth-factor=2" },
    // What outlives one small collection still dies with its solve. Born old, it would keep all of that alive.
    { tuned: "--no-allocation-site-pretenuring", usual: "--allocation-site-pretenuring" },
    // Or else each thread's heap grows to four times what is alive, and a large stack nears 1 GB.
    { tuned: "--heap-growing-percent=100", usual: "--heap-growing-percent=0" },
    // A solver's thread would otherwise collect its whole heap several times while that is still growing.
    { tuned: "--initial-old-space-size=128", usual: "--initial-old-space-size=0" },
  ],
  26: [{ tuned: "--invocation-count-for-maglev=3000", usual: "--invocation-count-for-maglev=400" }],
};

/** Runs a solve or a module refresh with V8 set up for a second of varied work, which saves about a fifth. */
export async function withEngineTuned<Result>(work: () => Promise<Result>): Promise<Result> {
  const flags = FLAGS[parseInt(process.versions.node)] ?? [];
  if (flags.length === 0) return work();
  const { setFlagsFromString } = await import("node:v8");
  function setTuned(isTuned: boolean): void {
    (process as NodeJS.EventEmitter).emit(TUNING_EVENT, isTuned);
    for (const { tuned, usual } of flags) setFlagsFromString(isTuned ? tuned : usual);
  }
  setTuned(true);
  try {
    return await work();
  } finally {
    setTuned(false);
  }
}

/** Node compresses on a pool of four threads, whose size it reads when it first needs one. */
export function widenThreadPool(): void {
  const processors = process.getBuiltinModule("node:os").availableParallelism();
  if (processors > 4) process.env.UV_THREADPOOL_SIZE ??= String(Math.min(processors, 16));
}
