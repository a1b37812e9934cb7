/** Emitted on `process` before V8's flags change, with whether they will be tuned. */
export const TUNING_EVENT = "tspack:tuning";

/** `usual` is V8's own value, to go back to. */
const FLAGS = [
  // Such work runs most of its code only briefly, so optimising it early costs more than it saves.
  { name: "--interrupt-budget", tuned: 1_000_000, usual: 67_584 },
  // Nearly all that it allocates lives to its end, so each small collection is wasted.
  { name: "--semi-space-growth-factor", tuned: 16, usual: 2 },
];

/** Runs a solve or a module refresh with V8 set up for a second of varied work, which saves about a fifth. */
export async function withEngineTuned<Result>(work: () => Promise<Result>): Promise<Result> {
  // The V8 of later Node releases has other flags, and a middle tier that does the same job.
  if (!process.versions.v8.startsWith("11.3.")) return work();
  const { setFlagsFromString } = await import("node:v8");
  function setTuned(isTuned: boolean): void {
    (process as NodeJS.EventEmitter).emit(TUNING_EVENT, isTuned);
    for (const { name, tuned, usual } of FLAGS)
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
