import { TspackError } from "../../system/errors.ts";
import type { JobEnding } from "./job-folder.ts";
import type { SlurmJob } from "./slurm-client.ts";

const AGAIN = "Run the same command to submit it again.";
const raise = (key: string, name: string): string =>
  `Raise config:slurm:${key}, or config:slurm:packages:${name}:${key} for this package alone.`;

/** The states in which Slurm itself ended the job. Whatever the job said then is only an effect. */
const INTERVENTIONS: Readonly<Record<string, readonly [what: string, key?: string]>> = {
  CANCELLED: ["was cancelled"],
  TIMEOUT: ["timed out", "time"],
  OUT_OF_MEMORY: ["ran out of memory", "memory"],
  NODE_FAIL: ["lost its node"],
  BOOT_FAIL: ["got a node that did not boot"],
  PREEMPTED: ["was preempted"],
  DEADLINE: ["missed its deadline"],
};

export interface EndedJob {
  readonly id: string;
  /** Absent if Slurm has forgotten it. */
  readonly job: SlurmJob | undefined;
  /** Absent if it was killed, or never started. */
  readonly ending: JobEnding | undefined;
  readonly hasLog: boolean;
}

/** Explains a job that did not install its package. The exit code cannot: a cancelled job's is 0. */
export function jobFailure(name: string, { id, job, ending, hasLog }: EndedJob): TspackError {
  const subject = `Slurm job ${id}${job?.nodes ? ` on ${job.nodes}` : ""}`;
  const state = job ? ` (${job.state})` : "";
  const intervention = job && INTERVENTIONS[job.state];
  if (intervention) {
    const [what, key] = intervention;
    const hint = key ? raise(key, name) : AGAIN;
    return new TspackError(`SLURM_${job.state}`, `${subject} ${what}${state}.`, { hint });
  }
  if (ending?.error) {
    const { code, message, hint } = ending.error;
    return new TspackError(code, `${subject} failed${state}. ${message}`, { hint });
  }
  if (!job) {
    const message = `${subject} has left the queue without installing ${name}.`;
    return new TspackError("SLURM_JOB_LOST", message, { hint: AGAIN });
  }
  return new TspackError("SLURM_FAILED", `${subject} ended${state} without installing ${name}.`, {
    hint: hasLog
      ? undefined
      : "It left no log. The store must be on a file system that the compute nodes can write.",
  });
}
