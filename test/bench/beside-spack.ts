import { median, type Row } from "./measure.ts";

/** Runs one of the two tools with these arguments. */
export type Tool = (
  args: string[],
) => PromiseLike<{ exitCode?: number; stdout: string; stderr: string }>;

export const duration = (milliseconds: number): string =>
  milliseconds < 1000 ? `${milliseconds.toFixed(0)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;

export const speedUp = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 1 : 0)}×`;

/** A row that also goes into the chart. `factor` is how many times as fast tspack must be. */
export function besideSpack(name: string, [ours, theirs]: number[], factor = 1): Row {
  return {
    name,
    measured: `${speedUp(theirs / ours)} as fast as Spack (${duration(ours)} against ${duration(theirs)})`,
    target: `≥ ${factor}×`,
    met: theirs >= factor * ours,
    times: { ours, theirs },
  };
}

export async function timeTool(tool: Tool, args: string[], status = 0): Promise<number> {
  const start = performance.now();
  const { exitCode, stdout, stderr } = await tool(args);
  if (exitCode !== status)
    throw new Error(`${args.join(" ")} exited ${exitCode}\n${stdout}\n${stderr}`);
  return performance.now() - start;
}

/** The median time of each tool. They take turns, after a run each that warms their caches. */
export async function timeTools(
  tools: Tool[],
  args: string[],
  { rounds = 5, prepare = () => {} } = {},
): Promise<number[]> {
  const times: number[][] = tools.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [at, tool] of tools.entries()) {
      prepare();
      times[at].push(await timeTool(tool, args));
    }
  }
  return times.map((all) => median(all.slice(1)));
}
