/*
 * An install that leaves its jobs to Slurm hands their reports to a process that stays behind. The
 * jobs cannot do it: their nodes may have no way to the monitor, and a job that is killed or never
 * starts says nothing.
 */
import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "../../context/context.ts";
import { fetchIncludes } from "../../context/fetch-includes.ts";
import { storeOf } from "../../context/store.ts";
import { isInstalled, type TaskResult } from "../../install/executor.ts";
import type { InstallTask } from "../../install/install-plan.ts";
import { JobFolder } from "../../install/slurm/job-folder.ts";
import { JobWatch } from "../../install/slurm/job-watch.ts";
import type { InstallWatcher, LeftJob } from "../../monitor/client/install-watcher.ts";
import { LONGEST_SILENCE_MILLISECONDS } from "../../monitor/vocabulary.ts";
import { SPEC_FORMAT } from "../../spec/node-json.ts";
import { readNodes } from "../../spec/spec-json.ts";
import { jobsDirectoryOf, openJobQueue } from "../install/slurm/open-queue.ts";
import type { Handover } from "./start-follower.ts";
import { whileWatching } from "./watch-install.ts";

const LOOK_MILLISECONDS = 1000;
/** When Slurm has not answered for this long, the monitor is left to call the builds lost. */
const PATIENCE_MILLISECONDS = 6 * LONGEST_SILENCE_MILLISECONDS;

/** Dependencies first. */
function jobsOf({ nodes, jobs }: Handover): LeftJob[] {
  const byHash = new Map(nodes.map((node) => [node.hash, node]));
  const read = readNodes((hash) => byHash.get(hash), SPEC_FORMAT);
  const tasks = new Map<string, InstallTask>();
  return jobs.map(({ task: { node, prerequisites, ...choices }, ...job }) => {
    const awaited = prerequisites.flatMap((hash) => tasks.get(hash) ?? []);
    const task = { ...choices, node: read(node), prerequisites: awaited };
    tasks.set(node, task);
    return { ...job, task };
  });
}

async function follow(context: Context, watcher: InstallWatcher, jobs: LeftJob[]): Promise<void> {
  const { warn } = context.reporter;
  const queue = await openJobQueue(context, warn);
  const listeners = { store: storeOf(context), report: watcher.report, warn };
  const watches = new Map(
    jobs.map((job) => {
      const folder = JobFolder.of(jobsDirectoryOf(context), job.task.node);
      return [job, new JobWatch(job.task, job.id, folder, queue, listeners)];
    }),
  );
  const results = new Map<InstallTask, TaskResult>();

  /** Slurm cancels the dependents of a failed job, and may show that before the failure itself. */
  function resultOf({ task }: LeftJob, watch: JobWatch): TaskResult | undefined {
    const [own, awaited] = [watch.look(), task.prerequisites.map((one) => results.get(one))];
    if (awaited.some((one) => one && !isInstalled(one)) && !(own && isInstalled(own)))
      return { task, status: "skipped", seconds: 0 };
    return own?.status === "failed" && awaited.includes(undefined) ? undefined : own;
  }

  try {
    do {
      for (const [job, watch] of watches) {
        const result = resultOf(job, watch);
        if (!result) continue;
        results.set(job.task, result);
        watches.delete(job);
        watcher.report({ kind: "finished", result });
      }
      if (![...watches.keys()].some((job) => watcher.isLeftAlone(job))) return;
      await sleep(LOOK_MILLISECONDS);
    } while (Date.now() < queue.answeredAt + PATIENCE_MILLISECONDS);
  } finally {
    queue.close();
  }
}

/** Reports the jobs until they have ended, or a later command has taken them over. */
export async function followJobs(outer: Context, handover: Handover): Promise<void> {
  const context = { ...outer, ...handover.invocation };
  await fetchIncludes(context);
  const jobs = jobsOf(handover);
  await whileWatching(context, handover.options, jobs[0].build.run, (watcher) => {
    watcher.resume(jobs);
    return follow(context, watcher, jobs);
  });
}
