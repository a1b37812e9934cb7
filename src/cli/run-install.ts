import type { BinarySupply } from "../install/binary-supply.ts";
import type { Executor, Report, TaskResult } from "../install/executor.ts";
import type { Installer } from "../install/install-node.ts";
import { installSuites } from "../install/install-report.ts";
import { LocalExecutor } from "../install/local-executor.ts";
import { scheduleInstall } from "../install/schedule.ts";
import { takeTurn } from "../install/take-turn.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Context } from "./context.ts";
import { installError, showFailures } from "./install-failures.ts";
import { InstallProgress } from "./install-progress.ts";
import { untilInterrupted } from "./interruption.ts";
import { countOf } from "./package-listing.ts";
import { configOf } from "./parts/config.ts";
import { usesBuildCaches, type InstallOptions } from "./parts/install.ts";
import { installerOf, type InstallRun } from "./parts/installer.ts";
import { storeOf } from "./parts/store.ts";
import { configuredJobs } from "./parts/workshop.ts";

async function executorFor(
  context: Context,
  options: InstallOptions,
  installer: Installer,
  binaries: BinarySupply | undefined,
): Promise<Executor> {
  const configured = configOf(context).get("config").concurrent_packages;
  const limits = {
    jobs: options.jobs ?? configuredJobs(context),
    packages: (options.concurrentPackages ?? configured) || Infinity,
  };
  const openLocal = (): Executor => new LocalExecutor({ ...installer, binaries }, limits);
  if (!options.slurm) return openLocal();
  const { openSlurmExecutor } = await import("./slurm/open-executor.ts");
  return openSlurmExecutor(context, options, { installer, binaries, openLocal });
}

async function schedule(
  context: Context,
  run: Omit<InstallRun, "wasUnpacked">,
  binaries?: BinarySupply,
): Promise<TaskResult[]> {
  const { roots, options, report, signal } = run;
  const wasUnpacked = (node: ConcreteSpec): boolean => binaries?.supplied(node) ?? false;
  const installer = await installerOf(context, { ...run, wasUnpacked });
  await binaries?.locate(roots);
  const executor = await executorFor(context, options, installer, binaries);
  try {
    return await scheduleInstall(roots, installer.store, executor, {
      ...options,
      signal,
      fromCache: binaries?.fromCache,
      report(event) {
        report(event);
        if (event.kind === "planned") binaries?.prefetch(event.tasks);
      },
    });
  } finally {
    await executor.close();
  }
}

async function execute(
  context: Context,
  roots: readonly ConcreteSpec[],
  options: InstallOptions,
  signal: AbortSignal,
): Promise<TaskResult[]> {
  const { terminal, variables } = context;
  const store = storeOf(context);
  store.checkWritable();
  const turn = await takeTurn(roots, store, { ...options, signal });
  const progress = new InstallProgress(terminal, {
    verbose: options.verbose || context.options.verbose,
    canRedraw:
      variables.TERM !== "dumb" && configOf(context).get("config").install_status !== false,
    prefixOf: (node) => store.prefixOf(node),
  });
  const report: Report = (event) => {
    progress.report(event);
    options.observer?.report(event);
  };
  const run = { roots, options, report, signal };
  try {
    if (!usesBuildCaches(context, options)) return await schedule(context, run);
    const { withBinaries } = await import("./buildcache/with-binaries.ts");
    return await withBinaries(context, options, run, (binaries) =>
      schedule(context, run, binaries),
    );
  } finally {
    progress.close();
    turn.release();
  }
}

function mentionQueued({ terminal }: Context, results: readonly TaskResult[]): void {
  const { length } = results.filter(({ status }) => status === "queued");
  if (length === 0) return;
  terminal.status(
    `Left ${countOf(length, "job")} to Slurm. To watch, run the same command without --detach.`,
  );
}

/** Carries out an install that has something to do, and says how it went. */
export function runInstall(
  context: Context,
  roots: readonly ConcreteSpec[],
  options: InstallOptions,
): Promise<void> {
  return untilInterrupted(async (signal) => {
    const results = await execute(context, roots, options, signal);
    showFailures(context, results, options.showLogOnError ?? false);
    mentionQueued(context, results);
    await options.writeReport?.(installSuites(roots, results, storeOf(context)));
    signal.throwIfAborted();
    const error = installError(results);
    if (error) throw error;
  });
}
