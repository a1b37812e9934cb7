import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { tspackPath, type Sandbox } from "../support/sandbox.ts";

export interface Row {
  /** What was measured. */
  name: string;
  /** The figure, with its unit. */
  measured: string;
  target: string;
  met: boolean;
  /** In milliseconds, if Spack did the same. */
  times?: { ours: number; theirs: number };
}

/** One file of test/bench/suites. */
export type Suite = () => Promise<Row[]>;

export interface Timed {
  command: readonly string[];
  env?: Record<string, string | undefined>;
  cwd?: string;
  /** Runs before each repetition, outside the timing. */
  prepare?: () => void;
  /** The exit status that counts as a valid run. */
  status?: number;
}

export const bareNode: Timed = { command: [process.execPath, "-e", "0"] };

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Wall time of one run, in milliseconds. */
export function timeOnce({ command, env, cwd, prepare, status = 0 }: Timed): number {
  prepare?.();
  // These two would triple the start of Node and of Python.
  const fair = {
    ...(env ?? process.env),
    NODE_EXTRA_CA_CERTS: undefined,
    PYTHONDONTWRITEBYTECODE: undefined,
  };
  const start = performance.now();
  const run = spawnSync(command[0], command.slice(1), { env: fair, cwd, maxBuffer: 1 << 30 });
  const elapsed = performance.now() - start;
  if (run.status !== status)
    throw new Error(`${command.join(" ")} exited ${run.status}\n${run.stderr}`);
  return elapsed;
}

/** Median times after a warm-up. The commands take turns, so that noise hits them alike. */
export function timeTogether(commands: readonly Timed[], repetitions = 15): number[] {
  commands.forEach(timeOnce);
  const rounds = Array.from({ length: repetitions }, () => commands.map(timeOnce));
  return commands.map((_, index) => median(rounds.map((round) => round[index])));
}

export interface Usage {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

/** What one run of tspack takes, with the processes that it starts. Memory is the largest one's peak. */
export async function usageOf(sandbox: Sandbox, args: readonly string[]): Promise<Usage> {
  const time = ["-f", "%e %U %S %M", "-o", "usage"];
  const { exitCode, stderr } = await sandbox.spawn("/usr/bin/time", [...time, tspackPath, ...args]);
  if (exitCode !== 0) throw new Error(stderr);
  const figures = readFileSync(sandbox.path("usage"), "utf8").split(" ").map(Number);
  const [seconds, user, system, kilobytes] = figures;
  return { seconds, cpuSeconds: user + system, megabytes: kilobytes / 1024 };
}

/** A row for a command that may take `limit` times as long as `node -e 0`. */
export function againstBareNode(
  name: string,
  timed: Timed,
  limit: number,
  repetitions?: number,
): Row {
  const [bare, ours] = timeTogether([bareNode, timed], repetitions);
  return {
    name,
    measured: `${(ours / bare).toFixed(2)}× node -e 0 (${ours.toFixed(0)} ms)`,
    target: `≤ ${limit}×`,
    met: ours / bare <= limit,
  };
}
