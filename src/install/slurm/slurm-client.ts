/* The three Slurm programs that tspack uses. Accounting (`sacct`) is optional at sites, so it is not one. */
import type { Variables } from "../../shell/modification.ts";
import { TspackError } from "../../system/errors.ts";
import { captureProcess } from "../../system/process.ts";

export interface SlurmJob {
  readonly id: string;
  /** Such as PENDING, RUNNING or TIMEOUT. */
  readonly state: string;
  /** Why it is pending. */
  readonly reason: string;
  /** The nodes that it runs or ran on. */
  readonly nodes: string;
  /** Where it starts, which tells whose job it is. */
  readonly directory: string;
}

const FINAL_STATES = [
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "TIMEOUT",
];

export const hasEnded = ({ state }: SlurmJob): boolean => FINAL_STATES.includes(state);

/** A user's defaults that would hide jobs, make sbatch wait, or multiply a job. */
const INTERFERING_VARIABLE = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ARRAY_INX)$)/;

export class SlurmClient {
  readonly #variables: Variables;

  constructor(variables: Variables) {
    this.#variables = Object.fromEntries(
      Object.entries(variables).filter(([name]) => !INTERFERING_VARIABLE.test(name)),
    );
  }

  /** Returns the new job's id. */
  async submit(options: readonly string[], script: string): Promise<string> {
    const output = await this.#run("sbatch", ["--parsable", ...options], script);
    // A site's wrapper may greet first, and a federation adds ";CLUSTER".
    const id = /^(\d+)(;.*)?$/m.exec(output)?.[1];
    if (id) return id;
    throw new TspackError("SLURM_FAILED", `sbatch gave no job id. It said: ${output.trim()}`);
  }

  /** This user's jobs, with those that ended in the last few minutes. */
  async list(): Promise<SlurmJob[]> {
    const output = await this.#run("squeue", [
      "--all",
      "--noheader",
      "--states=all",
      `--user=${process.getuid?.()}`,
      "--format=%i|%T|%r|%N|%Z",
    ]);
    return output.split("\n").flatMap((line) => {
      const [id, state, reason, nodes, ...directory] = line.split("|");
      return directory.length > 0
        ? { id, state, reason, nodes, directory: directory.join("|") }
        : [];
    });
  }

  async cancel(ids: readonly string[]): Promise<void> {
    await this.#run("scancel", ["--quiet", ...ids]);
  }

  async #run(program: string, args: readonly string[], input?: string): Promise<string> {
    // With a signal the program is out of Ctrl-C's reach. A killed sbatch could leave an unknown job.
    const { signal } = new AbortController();
    const options = { variables: this.#variables, input, signal, allowFailure: true };
    const { status, stdout, stderr } = await captureProcess(program, args, options).catch(
      (cause: unknown) => {
        if (!(cause instanceof TspackError) || cause.code !== "PROGRAM_NOT_FOUND") throw cause;
        throw new TspackError(
          cause.code,
          `--executor slurm needs ${program}, which is not on PATH.`,
          {
            hint: "Run it on a login node of the cluster, or leave out --executor to build here.",
          },
        );
      },
    );
    if (status === 0) return stdout;
    throw new TspackError("SLURM_FAILED", stderr.trim() || `${program} exited with ${status}.`);
  }
}
