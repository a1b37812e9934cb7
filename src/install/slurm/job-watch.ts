import type { StoreReader } from "../../store/store-reader.ts";
import type { Warn } from "../../system/errors.ts";
import type { Report, TaskResult } from "../executor.ts";
import type { InstallTask } from "../install-plan.ts";
import { jobFailure } from "./job-failure.ts";
import type { JobEnding, JobFolder } from "./job-folder.ts";
import type { JobQueue } from "./job-queue.ts";
import { JobReader } from "./job-reader.ts";
import { hasEnded, type SlurmJob } from "./slurm-client.ts";

export interface Watcher {
  readonly store: StoreReader;
  readonly report: Report;
  readonly warn: Warn;
}

/** Reasons for waiting that need no one's attention. */
const USUAL_REASONS = ["None", "Dependency", "DependencyNeverSatisfied", "Priority", "Resources"];
/** NFS may take this long to show that a file has been made. */
const FILE_DELAY_MILLISECONDS = 60_000;

/** Passes on what one job does, from Slurm's state and from the files that the job writes. */
export class JobWatch {
  readonly #reader: JobReader;
  #ending: JobEnding | undefined;
  #shownState: string | undefined;
  #completedAt: number | undefined;

  constructor(
    private readonly task: InstallTask,
    private readonly id: string,
    private readonly folder: JobFolder,
    private readonly queue: JobQueue,
    private readonly watcher: Watcher,
  ) {
    this.#reader = new JobReader(folder, id);
  }

  /** Gives the result once the job has ended. */
  look(): TaskResult | undefined {
    const job = this.queue.get(this.id);
    if (job) this.#showState(job);
    if (job?.state !== "PENDING") this.#readFiles(job);
    return job && !hasEnded(job) ? undefined : this.#result(job);
  }

  #show(activity: string, place: string | undefined): void {
    const job = { id: this.id, nodes: this.queue.get(this.id)?.nodes };
    this.watcher.report({ kind: "activity", task: this.task, activity, place, job });
  }

  #showState(job: SlurmJob): void {
    const { id, state, reason, nodes } = job;
    if (hasEnded(job) || state === "COMPLETING") return;
    const why = USUAL_REASONS.includes(reason) ? "" : ` (${reason})`;
    const activity = state === "PENDING" ? "queued" : state.toLowerCase();
    const place = `as job ${id}${state === "PENDING" ? why : nodes && ` on ${nodes}`}`;
    if (this.#shownState !== activity + place) this.#show(activity, place);
    this.#shownState = activity + place;
  }

  #readFiles(job: SlurmJob | undefined): void {
    const { task, watcher } = this;
    for (const { activity, warning, ending } of this.#reader.entries()) {
      if (activity) this.#show(activity, job?.nodes && `on ${job.nodes}`);
      if (warning) watcher.warn(warning);
      if (ending) this.queue.hurry();
      // A job that was requeued writes on after its ending.
      this.#ending = ending ?? (activity ? undefined : this.#ending);
    }
    const output = this.#reader.output();
    if (output.length > 0) watcher.report({ kind: "output", task, output });
  }

  #result(job: SlurmJob | undefined): TaskResult | undefined {
    const { task, id, folder } = this;
    const ending = this.#ending;
    const seconds = ending?.seconds ?? 0;
    const hasLog = folder.hasStarted(id);
    const logPath = hasLog ? folder.logPath(id) : undefined;
    if (ending?.status === "stopped") return { task, status: "stopped", seconds, logPath };

    const { store } = this.watcher;
    store.refresh();
    // The record decides. Only of an overwrite does it not tell, as the old one is still there.
    const hasSucceeded = job?.state === "COMPLETED" || (ending !== undefined && !ending.error);
    if (store.isInstalled(task.node) && (hasSucceeded || !task.overwrite))
      return { task, status: ending?.status === "installed" ? "installed" : "found", seconds };
    if (hasSucceeded && Date.now() < (this.#completedAt ??= Date.now()) + FILE_DELAY_MILLISECONDS)
      return undefined;
    const error = jobFailure(task.node.name, { id, job, ending, hasLog });
    return { task, status: "failed", seconds, error, logPath };
  }
}
