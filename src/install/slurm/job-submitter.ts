/* Gives a task its job: the one that an earlier command left in the queue, or a new one. */
import { basename, dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import type { SlurmResources } from "../../config/schemas/slurm.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError, type Warn } from "../../system/errors.ts";
import { formatCommand } from "../../system/process.ts";
import type { Report } from "../executor.ts";
import type { InstallTask } from "../install-plan.ts";
import { jobFailure } from "./job-failure.ts";
import type { JobFolder } from "./job-folder.ts";
import type { JobInputs } from "./job-inputs.ts";
import { GLANCE_MILLISECONDS, type JobQueue } from "./job-queue.ts";
import { JobReader } from "./job-reader.ts";
import { sbatchOptions } from "./job-resources.ts";
import type { SlurmJob } from "./slurm-client.ts";

export interface SubmitSettings {
  /** The most jobs of this user and store that may be pending or running. */
  readonly maxQueued: number;
  readonly resourcesFor: (node: ConcreteSpec) => SlurmResources;
  /** The program and arguments that run a job, given its folder as one more. */
  readonly command: readonly string[];
  /** What that program is told, as JSON. */
  readonly requestFor: (task: InstallTask, resources: SlurmResources) => unknown;
}

/** The jobs of a task's prerequisites that have yet to end; nothing if a prerequisite has failed. */
export type AwaitedJobs = () => Promise<readonly string[] | undefined>;

/** Refusals that pass: the site's own limit is reached, or an awaited job has just been forgotten. */
const PASSING_REFUSAL = /MaxSubmitJob|SubmitJobsLimit|Job dependency problem/;

export class JobSubmitter {
  readonly #inTurn = pLimit(1);

  constructor(
    private readonly queue: JobQueue,
    private readonly inputs: JobInputs,
    private readonly settings: SubmitSettings,
    private readonly listeners: { readonly report: Report; readonly warn: Warn },
  ) {}

  /** The job that an earlier command submitted, if it can still do the task. Needs the folder's lock. */
  async adopt(folder: JobFolder, awaitedJobs: AwaitedJobs): Promise<string | undefined> {
    const jobs = await this.queue.jobsIn(folder.path, folder.unreportedJob);
    const job = jobs.find(({ state }) => state !== "COMPLETING");
    if (job?.state !== "PENDING") return job?.id;
    // A prerequisite that was submitted after it replaces one that failed, for which it waits in vain.
    const awaited = await awaitedJobs();
    if (!awaited?.some((id) => Number(id) > Number(job.id))) return job.id;
    await this.queue.cancel(job.id);
    return undefined;
  }

  /** Returns the job's id, or nothing if a prerequisite fails first. Needs the folder's lock. */
  async submit(
    task: InstallTask,
    folder: JobFolder,
    awaitedJobs: AwaitedJobs,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    this.#mentionUnseenFailure(task, folder);
    const resources = this.settings.resourcesFor(task.node);
    await this.inputs.gather(task, folder, signal);
    folder.writeRequest(this.settings.requestFor(task, resources));
    // Taking the turn before the prerequisites have had theirs would block them.
    await awaitedJobs();
    return this.#inTurn(async () => {
      for (;;) {
        await this.#room(task, dirname(folder.path), signal);
        const awaited = await awaitedJobs();
        if (!awaited) return undefined;
        try {
          return await this.#sbatch(folder, resources, awaited);
        } catch (error) {
          if (!(error instanceof TspackError) || error.code !== "SLURM_FAILED") throw error;
          if (!PASSING_REFUSAL.test(error.message)) throw refusal(error);
          this.listeners.warn(
            `Slurm takes no more jobs for now, so tspack waits.\n${error.message}`,
          );
          await sleep(this.queue.longestDelay, undefined, { signal });
        }
      }
    });
  }

  async #sbatch(
    folder: JobFolder,
    resources: SlurmResources,
    awaited: readonly string[],
  ): Promise<string> {
    const [program, ...args] = this.settings.command;
    const options = [
      `--job-name=tspack-${basename(folder.path).slice(0, -25)}`,
      "--nodes=1",
      "--ntasks=1",
      "--export=ALL",
      "--no-requeue",
      // Later options win: a site may change those above, and none below.
      ...sbatchOptions(resources),
      `--output=${folder.logPattern}`,
      `--error=${folder.logPattern}`,
      "--open-mode=append",
      "--kill-on-invalid-dep=yes",
      ...(awaited.length > 0 ? [`--dependency=afterok:${awaited.join(":")}`] : []),
    ];
    const script = `#!/bin/sh\nexec ${formatCommand(program, [...args, folder.path])}\n`;
    const id = await this.queue.submit(folder.path, options, script);
    folder.markSubmitted(id);
    return id;
  }

  async #room(task: InstallTask, directory: string, signal: AbortSignal): Promise<void> {
    const isOurs = (job: SlurmJob): boolean => dirname(job.directory) === directory;
    const isFull = (): boolean =>
      this.queue.unfinished().filter(isOurs).length >= this.settings.maxQueued;
    signal.throwIfAborted();
    if (!isFull()) return;
    this.listeners.report({ kind: "activity", task, activity: "waiting for room in the queue" });
    while (isFull()) await sleep(GLANCE_MILLISECONDS, undefined, { signal });
  }

  #mentionUnseenFailure({ node }: InstallTask, folder: JobFolder): void {
    const id = folder.unreportedJob;
    if (id === undefined) return;
    folder.markReported(id);
    const { ending } = new JobReader(folder, id).entries().findLast((entry) => entry.ending) ?? {};
    // One that never started only lacked a dependency, whose own failure is the news.
    if (!folder.hasStarted(id) || (ending && !ending.error)) return;
    const { message } = jobFailure(node.name, {
      id,
      job: this.queue.get(id),
      ending,
      hasLog: true,
    });
    this.listeners.warn(
      `${node.name} is submitted again. Earlier, ${message}\nIts log is in ${folder.logPath(id)}`,
    );
  }
}

function refusal({ message }: TspackError): TspackError {
  return new TspackError("SLURM_REFUSED", `Slurm refused the job.\n${message}`, {
    hint: "Check the partition, account, time and cpus in config:slurm against `sinfo`.",
  });
}
