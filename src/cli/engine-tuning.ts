/** Emitted on `process` before V8's flags change, with whether they will be tuned. */
export const TUNING_EVENT = "tspack:tuning";

/**
 * By Node's major version, whose V8 does not change. The others are not measured, and V8 complains
 * of a flag that it lacks. `usual` is V8's own value, to go back to: with any
 * other, V8 would refuse the launcher's compiled code in every run.
 */
const FLAGS: Partial<Record<number, { name: string; tuned: number; usual: number }[]>> = {
  20: [
    // Such work runs most of its code only briefly, so optimising it early costs more than it saves.
    { name: "--interrupt-budget", tuned: 300_000, usual: 67_584 },
    // Its hot code is many functions, and inlining each into the others takes longer than the calls.
    { name: "--max-inlined-bytecode-size-cumulative", tuned: 100, usual: 920 },
    // Nearly all that it allocates lives to its end, so each small collection is wasted.
    { name: "--semi-space-growth-factor", tuned: 16, usual: 2 },
    // Or else each thread's heap grows to four times what is alive, and a large stack nears 1 GB.
    { name: "--heap-growing-percent", tuned: 100, usual: 0 },
  ],
  26: [{ name: "--invocation-count-for-maglev", tuned: 3000, usual: 400 }],
};

/** Runs a solve or a module refresh with V8 set up for a second of varied work, which saves about a fifth. */
export async function withEngineTuned<Result>(work: () => Promise<Result>): Promise<Result> {
  const flags = FLAGS[parseInt(process.versions.node)] ?? [];
  if (flags.length === 0) return work();
  const { setFlagsFromString } = await import("node:v8");
  function setTuned(isTuned: boolean): void {
    (process as NodeJS.EventEmitter).emit(TUNING_EVENT, isTuned);
    for (const { name, tuned, usual } of flags)
      setFlagsFromString(`${name}=${isTuned ? tuned : usual}`);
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
