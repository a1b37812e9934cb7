import { configOf } from "../../../context/config.ts";
import type { Context } from "../../../context/context.ts";
import { storeOf } from "../../../context/store.ts";
import { jobsDirectory } from "../../../install/slurm/job-folder.ts";
import { JobQueue } from "../../../install/slurm/job-queue.ts";
import { SlurmClient } from "../../../install/slurm/slurm-client.ts";
import type { Warn } from "../../../system/errors.ts";

const DEFAULT_POLL_SECONDS = 5;

export const jobsDirectoryOf = (context: Context): string =>
  jobsDirectory(storeOf(context).root, configOf(context).expandVariables("$user"));

export function openJobQueue(context: Context, warn: Warn): Promise<JobQueue> {
  const seconds = configOf(context).get("config").slurm?.poll_seconds ?? DEFAULT_POLL_SECONDS;
  return JobQueue.open(new SlurmClient(context.variables), seconds, warn);
}
