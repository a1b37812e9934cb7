/** V8's own values, to go back to. The launcher's code cache is valid only under those. */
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
  for (const { name, tuned } of FLAGS) setFlagsFromString(`${name}=${tuned}`);
  try {
    return await work();
  } finally {
    for (const { name, usual } of FLAGS) setFlagsFromString(`${name}=${usual}`);
  }
}
