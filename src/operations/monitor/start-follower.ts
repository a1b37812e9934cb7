import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { activeLocationOf, contextIn } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import type { InstallTask } from "../../install/install-plan.ts";
import type { LeftJob } from "../../monitor/client/install-watcher.ts";
import { specsRecord } from "../../monitor/client/specs-record.ts";
import type { SpecsRecord } from "../../monitor/records.ts";
import { messageOf } from "../../system/errors.ts";
import { packageRoot } from "../../system/package-root.ts";
import type { MonitorOptions } from "./monitored.ts";

/** With hashes in place of nodes and tasks. */
type StoredTask = Omit<InstallTask, "node" | "prerequisites"> & {
  readonly node: string;
  readonly prerequisites: readonly string[];
};

/** What `followJobs` is told. It may hold secrets of `-c`, so it goes through a pipe. */
export interface Handover {
  readonly invocation: Pick<Context, "settings" | "workingDirectory">;
  readonly options: MonitorOptions;
  readonly nodes: SpecsRecord["nodes"];
  readonly jobs: readonly (Omit<LeftJob, "task"> & { readonly task: StoredTask })[];
}

function handoverOf(
  context: Context,
  { monitorHost, monitorPrefix }: MonitorOptions,
  jobs: readonly LeftJob[],
): Handover {
  const { settings, workingDirectory } = contextIn(context, activeLocationOf(context));
  return {
    invocation: { settings, workingDirectory },
    options: { monitorHost, monitorPrefix, monitorTags: [], monitorKeepGoing: true },
    nodes: specsRecord(jobs.map(({ task }) => task.node)).nodes,
    jobs: jobs.map(({ task, ...job }) => {
      const prerequisites = task.prerequisites.map(({ node }) => node.hash);
      return { ...job, task: { ...task, node: task.node.hash, prerequisites } };
    }),
  };
}

/** Starts the process that goes on reporting these jobs. It outlives the command and its terminal. */
export async function startFollower(
  context: Context,
  options: MonitorOptions,
  jobs: readonly LeftJob[],
): Promise<void> {
  const follower = spawn(process.execPath, [join(packageRoot, "bin", "tspack"), "slurm-follow"], {
    stdio: ["pipe", "ignore", "ignore"],
    env: context.variables,
    cwd: "/",
    detached: true,
  });
  try {
    await once(follower, "spawn");
    await pipeline([JSON.stringify(handoverOf(context, options, jobs))], follower.stdin);
    context.reporter.note(`Process ${follower.pid} reports the jobs until they have ended.`);
  } catch (error) {
    context.reporter.warn(`The monitor will not learn how the jobs end: ${messageOf(error)}`);
  }
  follower.unref();
}
