import { setTimeout as sleep } from "node:timers/promises";
import type { Lock } from "../../system/lock.ts";
import { isInstalled, type Executor, type TaskResult } from "../executor.ts";
import type { Installer } from "../install-node.ts";
import type { InstallTask } from "../install-plan.ts";
import { JobFolder } from "./job-folder.ts";
import { isCompiled, type JobInputs } from "./job-inputs.ts";
import { GLANCE_MILLISECONDS, type JobQueue } from "./job-queue.ts";
import { JobSubmitter, type SubmitSettings } from "./job-submitter.ts";
import { JobWatch } from "./job-watch.ts";

export interface SlurmSetup extends SubmitSettings {
  readonly installer: Installer;
  /** Takes the tasks that are not worth a job. It is closed with this executor. */
  readonly local: Executor;
  readonly queue: JobQueue;
  readonly inputs: JobInputs;
  /** Holds the jobs' folders. */
  readonly directory: string;
  /** Leave the jobs to Slurm once all are submitted. */
  readonly detach: boolean;
  /** Whether an abort for this reason also leaves them, rather than cancelling them. */
  readonly sparesJobs: (reason: unknown) => boolean;
}

/** The id of a task's job, or how the task ended without one. */
type Placement = string | TaskResult;

/** Slurm kills what is left of a cancelled job after 30 s, unless a site says otherwise. */
const CANCEL_WAIT_MILLISECONDS = 45_000;

const ended = (task: InstallTask, status: TaskResult["status"]): TaskResult => ({
  task,
  status,
  seconds: 0,
});

/** Builds each package in a Slurm job of its own, which waits for those of its dependencies. */
export class SlurmExecutor implements Executor {
  readonly #submitter: JobSubmitter;
  readonly #placements = new Map<InstallTask, Promise<Placement>>();
  readonly #results = new Map<InstallTask, TaskResult>();
  readonly #local = new Set<InstallTask>();
  readonly #needed = new Set<InstallTask>();
  /** Shared locks on finished dependencies, so that gc leaves them while their dependents queue. */
  readonly #held: Lock[] = [];
  /** The hashes of the packages whose logs the user is pointed to. */
  readonly #withLogs = new Set<string>();
  #placed = 0;

  constructor(private readonly setup: SlurmSetup) {
    this.#submitter = new JobSubmitter(setup.queue, setup.inputs, setup, setup.installer);
  }

  async execute(
    task: InstallTask,
    ready: Promise<boolean>,
    signal: AbortSignal,
  ): Promise<TaskResult> {
    for (const prerequisite of task.prerequisites) this.#needed.add(prerequisite);
    const failure = (error: unknown): TaskResult => ({
      ...ended(task, signal.aborted ? "cancelled" : "failed"),
      error,
    });
    const placing = this.#place(task, ready, signal).catch(failure);
    this.#placements.set(task, placing);
    const placement = await placing;
    this.#placed++;
    const result =
      typeof placement === "string"
        ? await this.#follow(task, placement, ready, signal).catch(failure)
        : placement;
    this.#results.set(task, result);
    if (result.logPath) this.#withLogs.add(task.node.hash);
    if (!isInstalled(result)) return result;
    return this.#keep(task).then(() => result, failure);
  }

  async close(): Promise<void> {
    const { local, queue, inputs, directory } = this.setup;
    for (const lock of this.#held) lock.release();
    queue.close();
    // What cannot be tidied now is left to the next install.
    await Promise.allSettled(JobFolder.allIn(directory).map((folder) => this.#tidy(folder)));
    await local.close();
    await inputs.close();
  }

  async #place(
    task: InstallTask,
    ready: Promise<boolean>,
    signal: AbortSignal,
  ): Promise<Placement> {
    const { node, binary, prerequisites } = task;
    const { store } = this.setup.installer;
    const isQuick = binary || !isCompiled(node);
    if (isQuick && prerequisites.every((other) => this.#local.has(other))) {
      this.#local.add(task);
      return this.setup.local.execute(task, ready, signal);
    }
    const folder = JobFolder.of(this.setup.directory, node);
    const awaitedJobs = (): Promise<string[] | undefined> => this.#awaitedJobs(task);
    const lock = await folder.lock(signal);
    try {
      const adopted = await this.#submitter.adopt(folder, awaitedJobs);
      if (adopted) return adopted;
      store.refresh();
      if (!task.overwrite && store.isInstalled(node)) return ended(task, "found");
      const id = await this.#submitter.submit(task, folder, awaitedJobs, signal);
      return id ?? ended(task, "skipped");
    } finally {
      lock.release();
    }
  }

  async #awaitedJobs({ prerequisites }: InstallTask): Promise<string[] | undefined> {
    const ids: string[] = [];
    for (const task of prerequisites) {
      const placement = await this.#placements.get(task);
      const state = this.#results.get(task) ?? placement;
      if (typeof state === "string") ids.push(state);
      else if (!state || !isInstalled(state)) return undefined;
    }
    return ids;
  }

  async #follow(
    task: InstallTask,
    id: string,
    ready: Promise<boolean>,
    signal: AbortSignal,
  ): Promise<TaskResult> {
    const { queue, installer, directory, detach, sparesJobs } = this.setup;
    const folder = JobFolder.of(directory, task.node);
    const watch = new JobWatch(task, id, folder, queue, installer);
    const isDoomed = (): boolean =>
      task.prerequisites.some((other) => {
        const result = this.#results.get(other);
        return result && result.status !== "queued" && !isInstalled(result);
      });
    let result: TaskResult | undefined;
    while (!(result = watch.look())) {
      if (signal.aborted && sparesJobs(signal.reason)) return ended(task, "queued");
      if (signal.aborted || isDoomed()) {
        result = await this.#cancel(id, watch);
        break;
      }
      if (detach && this.#placed === this.#placements.size) return ended(task, "queued");
      await sleep(GLANCE_MILLISECONDS);
    }
    folder.markReported(id);
    if (result && result.status !== "failed") return result;
    // Slurm cancels the dependents of a failed job, and may show that before the failure itself.
    await ready;
    if (signal.aborted) return ended(task, "cancelled");
    return result && !isDoomed() ? result : ended(task, "skipped");
  }

  async #cancel(id: string, watch: JobWatch): Promise<TaskResult | undefined> {
    await this.setup.queue.cancel(id);
    for (const deadline = Date.now() + CANCEL_WAIT_MILLISECONDS; Date.now() < deadline;) {
      const result = watch.look();
      if (result) return result;
      await sleep(GLANCE_MILLISECONDS);
    }
    this.setup.installer.warn(`Slurm job ${id} has not ended yet. \`squeue -j ${id}\` shows it.`);
    return undefined;
  }

  async #keep(task: InstallTask): Promise<void> {
    const { store } = this.setup.installer;
    // The job may be one that an earlier command submitted as a mere dependency.
    if (task.explicit) await store.markExplicit(task.node);
    const lock = this.#needed.has(task) && (await store.tryLockPrefix(task.node, "shared"));
    if (lock) this.#held.push(lock);
  }

  /** An installed package has its log in its prefix. Of the others, the logs are worth keeping. */
  async #tidy(folder: JobFolder): Promise<void> {
    const { queue, installer } = this.setup;
    const lock = await folder.tryLock();
    if (!lock) return;
    try {
      if ((await queue.jobsIn(folder.path, folder.unreportedJob)).length > 0) return;
      const isDone = installer.store.isInstalled(folder) && !this.#withLogs.has(folder.hash);
      if (isDone) folder.remove();
      else folder.removeInputs();
    } finally {
      lock.release();
    }
  }
}
