import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { messageOf, type Warn } from "../../system/errors.ts";
import { hasEnded, type SlurmClient, type SlurmJob } from "./slurm-client.ts";

/** How often to look at what costs the controller nothing: this picture, and the jobs' files. */
export const GLANCE_MILLISECONDS = 200;
const BACKOFF = 1.5;
/** So many calls of squeue may come in quick succession. Two are earned back in each `poll_seconds`. */
const BURST_CALLS = 30;

/** A picture of the user's jobs. One squeue serves all who watch, less often while nothing changes. */
export class JobQueue {
  /** When squeue last answered. */
  answeredAt = 0;
  #jobs = new Map<string, SlurmJob>();
  /** The user's other jobs may change all the time, and are no reason to ask sooner. */
  readonly #watched = new Set<string>();
  #delay = GLANCE_MILLISECONDS;
  /** When all calls so far will have been earned back. */
  #earnedAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;
  #nextRefresh: Promise<void> | undefined;
  #cancellation: { readonly ids: string[]; readonly done: Promise<void> } | undefined;
  /** An answer of squeue must not overtake a submission, or the new job would seem to have vanished. */
  readonly #inTurn = pLimit(1);

  private constructor(
    private readonly client: SlurmClient,
    readonly longestDelay: number,
    private readonly warn: Warn,
  ) {}

  /** Throws if Slurm does not answer now. Later silences are sat out, as the jobs go on. */
  static async open(client: SlurmClient, pollSeconds: number, warn: Warn): Promise<JobQueue> {
    const queue = new JobQueue(client, pollSeconds * 1000, warn);
    await queue.#refresh();
    queue.#schedule();
    return queue;
  }

  /** Nothing once Slurm has forgotten the job. */
  get(id: string): SlurmJob | undefined {
    this.#watched.add(id);
    return this.#jobs.get(id);
  }

  unfinished(): SlurmJob[] {
    return [...this.#jobs.values()].filter((job) => !hasEnded(job));
  }

  /** The unfinished jobs that start in a folder. Another command may have just submitted `last`. */
  async jobsIn(directory: string, last: string | undefined): Promise<SlurmJob[]> {
    if (last !== undefined && !this.#jobs.has(last)) await this.#refresh();
    return this.unfinished().filter((job) => job.directory === directory);
  }

  /** For when a change is expected. */
  hurry(): void {
    this.#delay = GLANCE_MILLISECONDS;
    if (this.#timer) this.#schedule();
  }

  submit(directory: string, options: readonly string[], script: string): Promise<string> {
    return this.#inTurn(async () => {
      const id = await this.client.submit([...options, `--chdir=${directory}`], script);
      this.#jobs.set(id, { id, state: "PENDING", reason: "None", nodes: "", directory });
      this.hurry();
      return id;
    });
  }

  /** Those who ask at about the same time share one scancel. A failure only warns. */
  cancel(id: string): Promise<void> {
    if (!this.#cancellation) {
      const ids: string[] = [];
      this.#cancellation = { ids, done: this.#cancelSoon(ids) };
    }
    this.#cancellation.ids.push(id);
    return this.#cancellation.done;
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  #refresh(): Promise<void> {
    return (this.#nextRefresh ??= this.#inTurn(async () => {
      // Those who ask from now on need a later answer.
      await setImmediate();
      this.#nextRefresh = undefined;
      this.#earnedAt = Math.max(this.#earnedAt, Date.now()) + this.longestDelay / 2;
      const jobs = await this.client.list();
      this.answeredAt = Date.now();
      const hasChanged = jobs.some(
        ({ id, state }) => this.#watched.has(id) && this.#jobs.get(id)?.state !== state,
      );
      this.#jobs = new Map(jobs.map((job) => [job.id, job]));
      this.#delay = hasChanged
        ? GLANCE_MILLISECONDS
        : Math.min(this.#delay * BACKOFF, this.longestDelay);
    }));
  }

  async #cancelSoon(ids: readonly string[]): Promise<void> {
    await sleep(GLANCE_MILLISECONDS);
    this.#cancellation = undefined;
    await this.client.cancel(ids).catch((error: unknown) => {
      this.warn(`${messageOf(error)}\nTo stop the jobs, run: scancel ${ids.join(" ")}`);
    });
    this.hurry();
  }

  #schedule(): void {
    clearTimeout(this.#timer);
    const untilAllowed = this.#earnedAt - (BURST_CALLS * this.longestDelay) / 2 - Date.now();
    const delay = Math.max(this.#delay, untilAllowed);
    if (!this.#isClosed) this.#timer = setTimeout(() => void this.#poll(), delay);
  }

  async #poll(): Promise<void> {
    this.#timer = undefined;
    await this.#refresh().catch((error: unknown) => {
      this.#delay = this.longestDelay;
      this.warn(`Slurm does not answer, so tspack will ask again. ${messageOf(error)}`);
    });
    this.#schedule();
  }
}
